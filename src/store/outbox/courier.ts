// Sends the oldest letter until an answer settles it, and only then the next. That is what keeps the order.
import type { Letter, Numbered } from './ledger';
import type { Queue } from './queue';
import type { Verdict } from './verdict';

export interface Failure {
  time: number;
  reason: string;
  detail?: string;
}

export interface CourierOptions {
  timeout: number;
  retryAfter: number;
  send(letter: Letter, attempt: number): void;
  /** Called once the refusal is on the disk. */
  refused(letter: Letter, attempt: number): void;
  /** Something has changed that a status shows. */
  changed(): void;
}

interface Errand {
  number: number;
  letter: Letter;
  attempt: number;
  /** The last attempt for which a failure came back. */
  failed: number;
  /** Whether the attempt is out, as against waiting for the next. */
  out: boolean;
}

export const NO_ANSWER = 'no answer';
const LONGEST_PAUSE = 60_000;
const STORE_RETRY_MS = 1000;

export class Courier {
  /** Why the oldest letter has not been delivered yet. */
  failure?: Failure;
  /** Stays when delivery works again. */
  lastFailure?: Failure;
  private errand?: Errand;
  private fetching = false;
  private closed = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly queue: Queue,
    private readonly options: CourierOptions,
  ) {}

  get current(): Letter | undefined {
    return this.errand?.letter;
  }

  /** A letter may have come. */
  wake(): void {
    if (!this.errand && !this.fetching) void this.fetch();
  }

  /** The oldest letter may have been dropped. */
  async recheck(): Promise<void> {
    if (!this.fetching) await this.fetch();
  }

  /** Tries again now, without waiting for the end of a pause or a timeout. */
  hurry(): void {
    if (this.errand) this.send(this.errand);
    else this.wake();
  }

  /** An answer for any letter but the oldest is late or doubled, and changes nothing. */
  async answer(key: unknown, attempt: unknown, { outcome, reason, detail, retryAfter }: Verdict): Promise<void> {
    const { errand } = this;
    if (!errand || errand.letter.key !== key) return;
    if (outcome === 'failed') {
      if (typeof attempt === 'number' && attempt <= errand.attempt) errand.failed = Math.max(errand.failed, attempt);
      if (attempt === errand.attempt && errand.out) this.fail(errand, reason, detail, retryAfter);
      return;
    }
    // Many nodes report an error and then complete, and that completion is no delivery.
    if (typeof attempt === 'number' && attempt <= errand.failed) return;
    const refusal = outcome === 'refused' ? { time: Date.now(), reason, detail } : undefined;
    const letter = { ...errand.letter, refusal };
    this.errand = this.failure = undefined;
    this.lastFailure = refusal ?? this.lastFailure;
    clearTimeout(this.timer);
    if ((await this.fetch([errand.number, letter])) && refusal) this.options.refused(letter, errand.attempt);
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.timer);
  }

  /** Gives whether the store worked. If not, the settled letter still waits, and is sent again. */
  private async fetch(settled?: Numbered): Promise<boolean> {
    const before = this.errand;
    this.fetching = true;
    const first = await this.queue.next(settled).catch(() => null);
    // An answer that came meanwhile has started a fetch of its own, which sees a later state.
    if (before && !this.errand) return first !== null;
    this.fetching = false;
    if (first === null || first?.[0] !== this.errand?.number) {
      clearTimeout(this.timer);
      this.errand = first ? { number: first[0], letter: first[1], attempt: 0, failed: 0, out: false } : undefined;
      this.failure = undefined;
      if (this.errand) this.send(this.errand);
      else if (first === null) this.after(STORE_RETRY_MS, () => this.wake());
    }
    this.options.changed();
    return first !== null;
  }

  private send(errand: Errand): void {
    if (this.closed) return;
    errand.out = true;
    this.after(this.options.timeout, () => this.fail(errand, NO_ANSWER));
    this.options.send(errand.letter, ++errand.attempt);
  }

  private fail(errand: Errand, reason: string, detail?: string, asked = 0): void {
    const { retryAfter } = this.options;
    const pause = Math.min(retryAfter * 2 ** (errand.attempt - 1), Math.max(retryAfter, LONGEST_PAUSE));
    errand.out = false;
    this.failure = this.lastFailure = { time: Date.now(), reason, detail };
    this.after(Math.max(pause, asked), () => this.send(errand));
    this.options.changed();
  }

  private after(ms: number, action: () => void): void {
    clearTimeout(this.timer);
    if (!this.closed) this.timer = setTimeout(action, ms);
  }
}
