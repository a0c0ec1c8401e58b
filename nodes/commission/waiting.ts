// Messages that wait, in order, each for the next blank tag. That is what lets a whole list be sent at once.
import { mayHaveWritten, type Inspect } from '../../src/commission/commission';
import type { Entry } from '../../src/commission/entry';
import { CaenError, hasCode } from '../../src/errors';
import type { Seen } from '../../src/reader/access/commission';
import { withdrawn } from '../../src/reader/link/queue';
import { sleep } from '../../src/time';

const LOOK_EVERY_MS = 250;
const LIMIT = 100_000;

/** What the user has to do, and for how many labels. `code` is why the tag that lies there will not do. */
export type Show = (count: number, code?: string) => void;

/** One try with the tag that lies there. The signal withdraws it while it waits for the reader. */
export type Attempt = (inspect: Inspect, signal: AbortSignal) => Promise<Entry>;

/** No other tag would help with these. */
const isFinal = (error: CaenError) =>
  mayHaveWritten(error) ||
  error.details.refused === 'identity' ||
  hasCode(error, 'INVALID_INPUT', 'STORE_FAILED', 'UNSUPPORTED', 'INTERNAL_ERROR');

/** These say nothing against the tag itself, so it is tried again. */
const PASSING = ['TAG_NOT_PRESENT', 'MULTIPLE_TAGS', 'NOT_CONNECTED', 'TIMEOUT', 'QUEUE_FULL', 'PROTOCOL_ERROR'];

export class Waiting {
  private count = 0;
  private dropped = 0;
  private last: Promise<unknown> = Promise.resolve();
  private cancelling = new AbortController();
  /** A tag that has failed is left alone until it has been taken away. It would use up one message after another. */
  private failed?: { tid: string | null; code: string };
  /** With `overwrite`, the label just made would be taken for the next tag. */
  private made?: string;

  constructor(
    private readonly closing: AbortSignal,
    private readonly show: Show,
  ) {
    closing.addEventListener('abort', () => this.cancelling.abort());
  }

  /** Gives undefined for a message that was cancelled. `first` runs once, when its turn has come. */
  add(first: () => Promise<void>, attempt: Attempt): Promise<Entry | undefined> {
    if (this.count >= LIMIT) throw new CaenError('QUEUE_FULL', `${LIMIT} labels are already waiting for a tag.`);
    this.count++;
    const { signal } = this.cancelling;
    const turn = this.last.then(() => this.serve(first, attempt, signal));
    const ended = turn.finally(() => --this.count === 0 && (this.failed = undefined));
    this.last = ended.catch(() => undefined);
    return ended;
  }

  /** A tag that is being written is finished. Gives how many messages were dropped. */
  async cancel(): Promise<number> {
    const [before, dropped] = [this.cancelling, this.dropped];
    this.cancelling = new AbortController();
    before.abort();
    await this.last;
    return this.dropped - dropped;
  }

  private async serve(first: () => Promise<void>, attempt: Attempt, cancelled: AbortSignal) {
    for (let isFirst = true; !cancelled.aborted; isFirst = false) {
      if (isFirst) await first();
      const entry = await this.look(attempt, cancelled);
      if (entry) return entry;
      await sleep(LOOK_EVERY_MS, cancelled);
    }
    if (this.closing.aborted) throw withdrawn();
    this.dropped++;
  }

  private async look(attempt: Attempt, cancelled: AbortSignal): Promise<Entry | undefined> {
    let seen: Seen | undefined;
    try {
      const entry = await attempt((tag) => {
        seen = tag;
        if (tag.epc === this.made) throw new CaenError('ALREADY_COMMISSIONED', 'It has just been made.');
        if (this.failed?.tid === tag.tid) throw new CaenError(this.failed.code, 'It has failed.');
      }, cancelled);
      this.made = entry.epc;
      return entry;
    } catch (error) {
      if (!(error instanceof CaenError)) throw error;
      const { code } = error;
      const isAboutTag = mayHaveWritten(error) || (!isFinal(error) && !PASSING.includes(code));
      if (seen && isAboutTag && code !== 'ALREADY_COMMISSIONED') this.failed = { tid: seen.tid, code };
      if (!seen && code === 'TAG_NOT_PRESENT') this.failed = undefined;
      if (isFinal(error)) throw error;
      const isUsual = seen ? seen.epc === this.made : code === 'TAG_NOT_PRESENT';
      this.show(this.count, isUsual ? undefined : code);
    }
  }
}
