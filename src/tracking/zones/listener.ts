// One source of one reader, with its clock of listening time. A tag leaves by that clock, so a deaf reader loses none.

/** A sender of lists is stale once it is this many of its usual intervals late, and a moment more. */
const [LATE_LISTS, LATE_MS] = [3, 1000];
/** What the first list after a start is taken to cover. */
const FIRST_LIST_MS = 1000;

export class Listener {
  /** The place of each antenna, by its number plus 1. */
  readonly places: number[] = [];
  /** It shows when it listens, by lists or as a reader in this process. Of any other, only the reads are known. */
  vouches = false;
  /** What its lists came with, by which an empty one is known as its own. */
  route?: string;
  /** Where its owner says whether it listens. Its lists then prove nothing more. */
  private listening?: boolean;
  private excused = false;
  private listened = 0;
  /** During a scan: where the clock stood before it. */
  private beforeScan?: number;
  private listAt?: number;
  private interval?: number;

  constructor(
    readonly reader: string,
    readonly source: string,
    private readonly since: number,
    /** How long to wait for a second list. */
    private readonly patience: number,
  ) {}

  clockAt(now: number): number {
    return this.vouches ? this.listened : now - this.since;
  }

  /** The clock up to which all reads have come, so that a tag can be judged by it. */
  settledAt(now: number): number {
    return this.beforeScan ?? this.clockAt(now);
  }

  isStale(now: number): boolean {
    if (!this.vouches) return false;
    if (this.listening !== undefined) return !this.listening;
    if (this.listAt === undefined) return true;
    return now - this.listAt > (this.interval === undefined ? this.patience : LATE_LISTS * this.interval) + LATE_MS;
  }

  /** Whether it is stale, and anyone still waits for it. */
  isMissed(now: number): boolean {
    return !this.excused && this.isStale(now);
  }

  /** It may have been removed for good, so it is not missed until it has been heard of again. */
  excuse(): void {
    this.excused = true;
  }

  /** It has listened for `ms` more, and does or does not listen now. */
  tell(listening: boolean, ms: number, now: number): void {
    this.beginVouching(now);
    this.listening = listening;
    this.listened += ms;
    if (listening) this.beforeScan = undefined;
  }

  /** Its owner can no longer say. */
  untell(): void {
    this.listening = undefined;
  }

  /** A list or a round stands for the time since the last, unless that was far longer than usual. */
  listed(now: number): void {
    this.beginVouching(now);
    if (this.listening !== undefined || now === this.listAt) return;
    const gap = now - (this.listAt ?? now);
    this.listened += Math.min(gap, 2 * (this.interval ?? FIRST_LIST_MS));
    // Lists that were held up come in a burst, which must not make the next one look late.
    if (this.listAt !== undefined) this.interval = Math.max(gap, 0.75 * Math.min(this.interval ?? 0, this.patience));
    this.listAt = now;
  }

  /** A scan is a round whose reads come before its end. It stands for the time since the last one too. */
  beginScan(now: number): void {
    this.beforeScan ??= this.clockAt(now);
    this.listed(now);
  }

  endRound(now: number): void {
    if (this.beforeScan === undefined) this.listed(now);
    this.beforeScan = undefined;
  }

  private beginVouching(now: number): void {
    this.listened = this.clockAt(now);
    this.vouches = true;
    this.excused = false;
  }
}
