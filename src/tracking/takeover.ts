// Which antenna has a tag, for presence and for zones. Each antenna has a fading sum of the amplitudes of its reads,
// so how often it hears the tag counts as much as how well. Another must beat that sum clearly, and for a while.

/** A read counts for 1/e of itself after this long. */
const FADE_MS = 1500;
/** The ratio to beat rises from the first to the second as a tag stays, since one that has lain there mostly lies there still. */
const [FIRST_RATIO, SETTLED_RATIO] = [2.5, 6];
const SETTLING_MS = 12_000;
/** A challenger must stay ahead for this long, and for this many of its reads. */
const [HOLD_MS, MIN_READS] = [500, 3];
/** A sum below this share of the newest read's amplitude is forgotten. */
const NEGLIGIBLE = 1e-3;

/** `antenna` is any number that stands for one antenna. */
export class Takeover {
  /** Pairs of an antenna and its sum. */
  private sums: number[] = [];
  private readonly since: number;
  private challenger?: number;
  private aheadSince = 0;
  private readsAhead = 0;

  constructor(
    public antenna: number,
    private clock: number,
  ) {
    this.since = clock;
  }

  /** Gives true when `antenna` has just taken the tag over. A read may stand for several. */
  read(antenna: number, rssi: number, clock: number, reads = 1): boolean {
    const own = this.add(antenna, reads * Math.exp((rssi * Math.LN10) / 20), clock);
    if (antenna === this.antenna && this.challenger === undefined) return false;
    const settled = Math.min(1, (clock - this.since) / SETTLING_MS);
    const toBeat = this.sumOf(this.antenna) * FIRST_RATIO * (SETTLED_RATIO / FIRST_RATIO) ** settled;
    if (this.challenger !== undefined && this.sumOf(this.challenger) < toBeat) this.challenger = undefined;
    if (antenna === this.antenna || own < toBeat) return false;

    if (this.challenger === undefined || own > this.sumOf(this.challenger))
      [this.challenger, this.aheadSince, this.readsAhead] = [antenna, clock, 0];
    if (this.challenger !== antenna) return false;
    this.readsAhead += reads;
    if (this.readsAhead < MIN_READS || clock - this.aheadSince < HOLD_MS) return false;
    [this.antenna, this.challenger] = [antenna, undefined];
    return true;
  }

  private sumOf(antenna: number): number {
    const { sums } = this;
    for (let at = 0; at < sums.length; at += 2) if (sums[at] === antenna) return sums[at + 1]!;
    return 0;
  }

  private add(antenna: number, amplitude: number, clock: number): number {
    const { sums } = this;
    const faded = Math.exp(Math.min(0, this.clock - clock) / FADE_MS);
    this.clock = clock;
    let [own, end] = [0, 0];
    for (let at = 0; at < sums.length; at += 2) {
      let sum = sums[at + 1]! * faded;
      if (sums[at] === antenna) own = sum += amplitude;
      if (sum < amplitude * NEGLIGIBLE) continue;
      sums[end++] = sums[at]!;
      sums[end++] = sum;
    }
    if (end < sums.length) sums.length = end;
    if (own === 0) this.sums = [...sums, antenna, amplitude];
    return own || amplitude;
  }
}
