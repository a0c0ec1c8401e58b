// Which antenna has a tag, for presence and for zones. Each antenna has a fading sum of the amplitudes of its reads,
// so how often it hears the tag counts as much as how well. Another must beat that sum clearly, and for a while.

/** A read counts for 1/e of itself after this long. */
export const FADE_MS = 1500;
/** The ratio to beat rises from the first to the second as a tag stays, since one that has lain there mostly lies there still. */
const [FIRST_RATIO, SETTLED_RATIO] = [2.5, 6];
export const SETTLING_MS = 14_000;
/** A challenger must stay ahead for this long, and for this many of its reads. */
const [HOLD_MS, MIN_READS] = [500, 3];
/** An antenna that has missed the tag for this long is forgotten. */
const FORGET_MS = 8 * FADE_MS;

/** For each antenna: its number, its sum, the clock at which the sum was taken, and when it began to hear the tag. */
const [SUM, CLOCK, SINCE, STRIDE] = [1, 2, 3, 4];

/** For antennas of several readers. A sum fades only while its own reader listens, so a deaf reader loses no tag. */
export interface Readers {
  clockOf(antenna: number): number;
  /** `stale`: it is not listening. `pending`: it is too early to say, and its tags stay whatever others hear. */
  stateOf(antenna: number): 'listening' | 'stale' | 'pending';
}

/** `antenna` is any number that stands for one antenna. */
export class Takeover {
  private entries: number[] = [];
  private challenger?: { antenna: number; since: number; reads: number };
  /** When the antenna that has the tag last heard it. */
  private heldAt: number;

  constructor(
    public antenna: number,
    private readonly since: number,
    private readonly readers?: Readers,
  ) {
    this.heldAt = since;
  }

  /** Gives true when `antenna` has just taken the tag over. A read may stand for several. */
  read(antenna: number, rssi: number, now: number, reads = 1): boolean {
    const at = this.add(antenna, reads * Math.exp((rssi * Math.LN10) / 20), now);
    if (antenna === this.antenna) this.heldAt = now;
    if (antenna === this.antenna && !this.challenger) return false;
    const own = this.entries[at + SUM]!;
    const toBeat = this.toBeat(this.entries[at + SINCE]!, now);
    const ahead = this.challenger ? this.sumOf(this.challenger.antenna, now) : 0;
    if (ahead < toBeat) this.challenger = undefined;
    if (antenna === this.antenna || own < toBeat) return false;

    if (!this.challenger || own > ahead) this.challenger = { antenna, since: now, reads: 0 };
    const { challenger } = this;
    if (challenger.antenna !== antenna) return false;
    challenger.reads += Math.max(1, reads);
    if (challenger.reads < MIN_READS || now - challenger.since < HOLD_MS) return false;
    [this.antenna, this.challenger, this.heldAt] = [antenna, undefined, now];
    return true;
  }

  private toBeat(heardSince: number, now: number): number {
    const state = this.readers?.stateOf(this.antenna);
    if (state === 'pending') return Infinity;
    // A tag that turns up where it was not heard before has moved, whatever a deaf reader last knew of it.
    if (state === 'stale' && heardSince > this.heldAt) return 0;
    const settled = Math.min(1, (now - this.since) / SETTLING_MS);
    return this.sumOf(this.antenna, now) * FIRST_RATIO * (SETTLED_RATIO / FIRST_RATIO) ** settled;
  }

  private ageAt(at: number, now: number): number {
    return (this.readers?.clockOf(this.entries[at]!) ?? now) - this.entries[at + CLOCK]!;
  }

  private find(antenna: number): number {
    let at = this.entries.length - STRIDE;
    while (at >= 0 && this.entries[at] !== antenna) at -= STRIDE;
    return at;
  }

  private sumOf(antenna: number, now: number): number {
    const at = this.find(antenna);
    return at < 0 ? 0 : this.entries[at + SUM]! * Math.exp(-this.ageAt(at, now) / FADE_MS);
  }

  /** Gives where the antenna's entry is. */
  private add(antenna: number, amplitude: number, now: number): number {
    const at = this.find(antenna);
    const age = at < 0 ? Infinity : this.ageAt(at, now);
    if (age < FORGET_MS) {
      this.entries[at + SUM] = this.entries[at + SUM]! * Math.exp(-age / FADE_MS) + amplitude;
      this.entries[at + CLOCK]! += age;
      return at;
    }
    const kept = this.entries.filter((_, i) => this.ageAt(i - (i % STRIDE), now) < FORGET_MS);
    this.entries = kept.concat(antenna, amplitude, this.readers?.clockOf(antenna) ?? now, now);
    return kept.length;
  }
}
