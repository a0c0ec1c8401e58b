// One tag, through the many short jobs of a long operation. Streams, pulses and other commands run between them.
import { CaenError, hasCode, messageOf } from '../../errors';
import { now, sleep } from '../../time';
import { isWholeTid } from '../access/census';
import { chooseTag, type Tag } from '../access/choice';
import type { ReaderCore } from '../core';
import type { Line } from '../link/line';
import { withdrawn } from '../link/queue';

/** The logger took a request, and did not answer it in time. */
export class Unanswered extends CaenError {}

/** What a tag at the edge of the field, a twin that passes by, or an outage can cause. */
// prettier-ignore
const PASSING = [
  'TAG_NOT_PRESENT', 'READ_FAILED', 'WRITE_FAILED', 'INSUFFICIENT_POWER', 'SELECT_FAILED', 'TAG_ERROR', 'MULTIPLE_TAGS',
  'NOT_CONNECTED', 'TIMEOUT', 'OUTCOME_UNKNOWN', 'PROTOCOL_ERROR', 'QUEUE_FULL',
];
export const mayPass = (error: unknown) => error instanceof Unanswered || hasCode(error, ...PASSING);

/** A job that never ran says that nothing was sent, which is not true of an operation that had jobs before it. */
export const causeOf = (error: unknown) =>
  hasCode(error, 'NOT_CONNECTED') ? 'The link was lost, or the node was stopped.' : messageOf(error);

const LOOK_AGAIN_MS = 250;

export interface ContactOptions {
  signal?: AbortSignal;
  /** How long `patiently` goes on trying, in ms. */
  patience: number;
  /** Names the tag by its TID where the reader can, also if it was chosen by its EPC. That spares counting twins. */
  byTid: boolean;
  waiting?(isWaiting: boolean): void;
}

export class Contact {
  /** The link on which the reader was seen to heed `tag.mask`, if that is a whole TID. */
  private provenOn?: Line;

  constructor(
    private readonly reader: ReaderCore,
    private named: Tag,
    readonly options: ContactOptions,
  ) {}

  get tag(): Tag {
    return this.named;
  }

  /** Runs one job. Another tag with this EPC may have come since the last, so the tag is found again first. */
  job<T>(work: (line: Line, tag: Tag) => Promise<T>, evenIfStopped = false): Promise<T> {
    const signal = evenIfStopped ? undefined : this.options.signal;
    return this.reader.exclusive(async (line) => work(line, await this.find(line)), { signal });
  }

  async pause(ms: number): Promise<void> {
    await sleep(ms, this.options.signal);
    if (this.options.signal?.aborted) throw withdrawn();
  }

  /** Tries again while the tag or the reader is away. Only for steps that do no harm when they are done twice. */
  async patiently<T>(step: () => Promise<T>): Promise<T> {
    let until: number | undefined;
    for (;;) {
      try {
        const result = await step();
        if (until !== undefined) this.options.waiting?.(false);
        return result;
      } catch (error) {
        until ??= now() + this.options.patience;
        const isOver = this.reader.state === 'closed' || this.reader.state === 'suspended' || now() >= until;
        if (isOver || !mayPass(error)) throw error;
        this.options.waiting?.(true);
        await this.pause(LOOK_AGAIN_MS);
      }
    }
  }

  private async find(line: Line): Promise<Tag> {
    if (line === this.provenOn) return this.named;
    const { source, password, epc, tid = null, mask } = this.named;
    const byEpc = !mask && !this.options.byTid;
    this.named = await chooseTag({ source, password, epc, tid }, byEpc).find(line);
    if (this.named.mask && isWholeTid(tid)) this.provenOn = line;
    return this.named;
  }
}
