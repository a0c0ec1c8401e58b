// Which antenna has a tag, for presence and for zones. Each antenna has a fading sum of the amplitudes of its reads,
// so how often it hears the tag counts as much as how well. Another must beat that sum clearly, and for a while.

/** A read counts for 1/e of itself after this long. */
export const FADE_MS = 1500;
/** The ratio to beat rises from the first to the second as a tag stays, since one that has lain there mostly lies there still. */
const [FIRST_RATIO, SETTLED_RATIO] = [2.5, 6];
const SETTLING_MS = 14_000;
/** A challenger must stay ahead for this long, and for this many of its reads. */
const [HOLD_MS, MIN_READS] = [500, 3];
/** An antenna that has missed the tag for this long is forgotten. */
const FORGET_MS = 8 * FADE_MS;

/** An entry: an antenna's number, its sum, the clock at which the sum was taken, and when it began to hear the tag. */
const [ANTENNA, SUM, CLOCK, SINCE, ENTRY] = [0, 1, 2, 3, 4];
/**
 * A tag's row is the entry of its holder, when that last heard it, and when the tag arrived. Most reads are the
 * holder's, and then this one line of the processor's cache is all that they touch.
 */
const [HELD_AT, ARRIVED_AT, ROW] = [4, 5, 8];

type Entries = Float64Array | number[];

/** The other antennas that hear a tag. */
interface Rivals {
  entries: number[];
  challenger?: { antenna: number; since: number; reads: number };
}

/** For antennas of several readers. A sum fades only while its own reader listens, so a deaf reader loses no tag. */
export interface Readers {
  clockOf(antenna: number): number;
  /** `stale`: it is not listening. `pending`: it is too early to say, and its tags stay whatever others hear. */
  stateOf(antenna: number): 'listening' | 'stale' | 'pending';
}

function find(entries: number[], antenna: number): number {
  let at = entries.length - ENTRY;
  while (at >= 0 && entries[at] !== antenna) at -= ENTRY;
  return at;
}

/** Tags go by the number of their row. `antenna` is any number that stands for one antenna. */
export class Takeovers {
  private rows = new Float64Array(0);
  private readonly rivals = new Map<number, Rivals>();

  constructor(private readonly readers?: Readers) {}

  /** Gives undefined for a tag that no antenna has. */
  holderOf(row: number): number | undefined {
    const holder = this.rows[row * ROW + ANTENNA];
    return Number.isNaN(holder) ? undefined : holder;
  }

  /** `antenna` has had the tag since `since`. */
  begin(row: number, antenna: number, since: number): void {
    if (row * ROW >= this.rows.length) {
      const old = this.rows;
      this.rows = new Float64Array(2 * (row + 1) * ROW).fill(NaN);
      this.rows.set(old);
    }
    this.rows.set([antenna, 0, -Infinity, since, since, since], row * ROW);
    this.rivals.delete(row);
  }

  forget(row: number): void {
    this.rows.fill(NaN, row * ROW, (row + 1) * ROW);
    this.rivals.delete(row);
  }

  /** Gives true when `antenna` has just taken the tag over. A read may stand for several. */
  read(row: number, antenna: number, rssi: number, now: number, reads = 1): boolean {
    const { rows } = this;
    const held = row * ROW;
    const amplitude = reads * Math.exp((rssi * Math.LN10) / 20);
    if (antenna !== rows[held + ANTENNA]) return this.challenge(row, antenna, amplitude, now, reads);
    this.add(rows, held, amplitude, now);
    rows[held + HELD_AT] = now;
    const rivals = this.rivals.size > 0 ? this.rivals.get(row) : undefined;
    if (rivals?.challenger && this.lead(rivals, now) < this.toBeat(held, rows[held + SINCE]!, now))
      rivals.challenger = undefined;
    return false;
  }

  private challenge(row: number, antenna: number, amplitude: number, now: number, reads: number): boolean {
    const held = row * ROW;
    let rivals = this.rivals.get(row);
    if (!rivals) this.rivals.set(row, (rivals = { entries: [] }));
    const at = this.entryOf(rivals, antenna, now);
    const { entries } = rivals;
    this.add(entries, at, amplitude, now);
    const own = entries[at + SUM]!;
    const toBeat = this.toBeat(held, entries[at + SINCE]!, now);
    const ahead = this.lead(rivals, now);
    if (ahead < toBeat) rivals.challenger = undefined;
    if (own < toBeat) return false;

    if (!rivals.challenger || own > ahead) rivals.challenger = { antenna, since: now, reads: 0 };
    const { challenger } = rivals;
    if (challenger.antenna !== antenna) return false;
    challenger.reads += Math.max(1, reads);
    if (challenger.reads < MIN_READS || now - challenger.since < HOLD_MS) return false;
    const winner = entries.splice(at, ENTRY, ...this.rows.subarray(held, held + ENTRY));
    this.rows.set([...winner, now], held);
    rivals.challenger = undefined;
    return true;
  }

  private toBeat(held: number, heardSince: number, now: number): number {
    const { rows } = this;
    const state = this.readers?.stateOf(rows[held + ANTENNA]!);
    if (state === 'pending') return Infinity;
    // A tag that turns up where it was not heard before has moved, whatever a deaf reader last knew of it.
    if (state === 'stale' && heardSince > rows[held + HELD_AT]!) return 0;
    const settled = Math.min(1, (now - rows[held + ARRIVED_AT]!) / SETTLING_MS);
    return this.sumAt(rows, held, now) * FIRST_RATIO * (SETTLED_RATIO / FIRST_RATIO) ** settled;
  }

  /** The challenger's sum. */
  private lead({ entries, challenger }: Rivals, now: number): number {
    const at = challenger ? find(entries, challenger.antenna) : -1;
    return at < 0 ? 0 : this.sumAt(entries, at, now);
  }

  /** Gives where the antenna's entry is. A new one takes the place of those that are forgotten. */
  private entryOf(rivals: Rivals, antenna: number, now: number): number {
    const { entries } = rivals;
    const at = find(entries, antenna);
    if (at >= 0) return at;
    const kept = entries.filter((_, i) => this.ageAt(entries, i - (i % ENTRY), now) < FORGET_MS);
    rivals.entries = kept.concat(antenna, 0, -Infinity, now);
    return kept.length;
  }

  private clockAt(entries: Entries, at: number, now: number): number {
    return this.readers?.clockOf(entries[at + ANTENNA]!) ?? now;
  }

  private ageAt(entries: Entries, at: number, now: number): number {
    return this.clockAt(entries, at, now) - entries[at + CLOCK]!;
  }

  private sumAt(entries: Entries, at: number, now: number): number {
    return entries[at + SUM]! * Math.exp(-this.ageAt(entries, at, now) / FADE_MS);
  }

  private add(entries: Entries, at: number, amplitude: number, now: number): void {
    const clock = this.clockAt(entries, at, now);
    const age = clock - entries[at + CLOCK]!;
    if (age >= FORGET_MS) entries[at + SINCE] = now;
    entries[at + SUM] = (age < FORGET_MS ? entries[at + SUM]! * Math.exp(-age / FADE_MS) : 0) + amplitude;
    entries[at + CLOCK] = clock;
  }
}
