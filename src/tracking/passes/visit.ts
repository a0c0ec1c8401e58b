// What one tag did in a span of time, judged from its own reads.
import { directionOf, MIN_READS, Moment, type Direction } from './direction';
import { INNER, NEAR_DBM, OUTER, SIDES, type Side, type Trail } from './trail';

/** A tag is judged against its own reads of this long before. */
export const MEMORY_MS = 30_000;
/** A tag that halves its distance gains 12 dB. Fading and a change of channel seldom lift a peak by half of that. */
export const MOVED_DB = 6;
/** A tag has left a place once it has been this much weaker than it was there, for this long. */
export const RECEDED_DB = 10;
/** A tag that has only just been sent in a pass is on its way out for this long. */
export const LEAVING_MS = 5000;
/** The reads of a tag that comes from the edge of the range to an antenna span more than this. */
const SWEEP_DB = 12;
/** A tag at this level is right at an antenna. */
const CLOSE_DBM = NEAR_DBM + 4;
/** A tag that is well within an antenna's beam answers most rounds: at least this many in a row, this often. */
const [BRISK_READS, BRISK_MS] = [6, 200];

export const strongestOf = (levels: number[]) => levels.reduce((a, b) => Math.max(a, b), -Infinity);

/** Whether an antenna hears a tag far better than it did at rest. One that did not hear it then is held to the best that did. */
export const hasRisen = (level: number, rest: number | undefined, restPeak: number) =>
  level - (rest ?? restPeak - MOVED_DB) >= MOVED_DB;

/**
 * From the best evidence to the least:
 * - `crossed`: it went from one side to the other.
 * - `came`: it came near, but its direction is not known.
 * - `faint`: it is new, but was only heard weakly.
 * - `parked`: it was there before, and is heard as it was then.
 */
export type Kind = 'crossed' | 'came' | 'faint' | 'parked';

export interface Span {
  from: number;
  to: number;
  /** A tag that has been there since before this time counts as parked, unless it shows that it moved. */
  restedBy: number;
  /** Its reads up to this time give its level at rest. */
  restUntil: number;
  /** It is no longer heard. */
  gone?: boolean;
}

export class Visit {
  readonly sides = [new Moment(), new Moment(), new Moment()] as const;
  readonly direction: Direction;
  /** The side that heard it best. */
  readonly best: Side;
  /** Its strongest level at each port before the visit, if it was there. */
  readonly rest?: number[];
  kind: Kind;
  reads = 0;
  firstAt = Infinity;
  lastAt = -Infinity;

  constructor(
    readonly trail: Trail,
    readonly span: Span,
  ) {
    const { sides } = this;
    trail.each(span.from, span.to, (time, rssi, side, reads) => {
      sides[side].add(time, rssi, reads);
      this.reads += reads;
      this.firstAt = Math.min(this.firstAt, time);
      this.lastAt = time;
    });
    this.best = SIDES.reduce((best, side) => (sides[side].peak > sides[best].peak ? side : best));
    const direction = directionOf(sides[OUTER], sides[INNER]);
    this.direction = direction === 'unknown' || this.turnedAt(INNER) || this.turnedAt(OUTER) ? 'unknown' : direction;
    const { since } = trail;
    const rested = since < span.restedBy || (span.restedBy > -Infinity && since <= trail.reportedAt);
    if (rested) this.rest = trail.levels(span.restUntil - MEMORY_MS, span.restUntil);
    this.kind = this.rest ? this.kindAfterRest(strongestOf(this.rest)) : this.kindOfNewcomer();
  }

  get peak(): number {
    return this.sides[this.best].peak;
  }

  /** When it was in the door: midway between leaving one side and reaching the other, or else when it was strongest. */
  get time(): number {
    if (this.kind !== 'crossed') return this.sides[this.best].time;
    const [first, second] = this.inOrder;
    return (first.time + first.spread + second.time - second.spread) / 2;
  }

  get isNear(): boolean {
    const { peak, least } = this.sides[this.best];
    return peak >= NEAR_DBM || peak - least >= SWEEP_DB;
  }

  get isTwoSided(): boolean {
    return this.sides[OUTER].reads > 0 && this.sides[INNER].reads > 0;
  }

  /** The strongest level that any antenna has risen to, of this side or of all. One strong read alone is fading. */
  risenTo(side?: Side): number {
    const { rest, span } = this;
    const restPeak = strongestOf(rest ?? []);
    let [level, lifted] = [-Infinity, 0];
    this.trail.each(span.restUntil, span.to, (_, rssi, at, reads, port) => {
      if ((side ?? at) !== at || !hasRisen(rssi + MOVED_DB / 2, rest?.[port], restPeak)) return;
      lifted += reads;
      if (rssi > level && hasRisen(rssi, rest?.[port], restPeak)) level = rssi;
    });
    return lifted >= MIN_READS ? level : -Infinity;
  }

  /** The side that it left has faded, and the other has taken over. A tag that sways does one or the other. */
  get wasHandedOver(): boolean {
    if (this.direction === 'unknown' || !this.isNear) return false;
    const [left, reached] = this.direction === 'in' ? [OUTER, INNER] : [INNER, OUTER];
    const [first, second] = this.inOrder;
    const since = Math.min(this.span.from, Math.max(first.time - MEMORY_MS / 3, this.trail.reportedAt));
    const [early, late] = [
      this.trail.peaks(this.rest ? since : this.span.from, first.time),
      this.trail.peaks(second.time, this.span.to),
    ];
    return second.peak - early[reached] >= MOVED_DB && first.peak - late[left] >= MOVED_DB;
  }

  /** It has gone through, and since then it has been this much weaker than it was at either side. */
  hasLeft(since: number, weakerDb: number): boolean {
    const level = Math.max(...this.trail.peaks(since, this.span.to));
    return level <= Math.min(this.sides[OUTER].peak, this.sides[INNER].peak) - weakerDb && this.wasHandedOver;
  }

  private get inOrder(): [Moment, Moment] {
    const [outer, inner] = this.sides;
    return this.direction === 'in' ? [outer, inner] : [inner, outer];
  }

  /** It went as far as this side and came back: the other side heard it well before and after, and poorly between. */
  private turnedAt(side: typeof OUTER | typeof INNER): boolean {
    const other = side === OUTER ? INNER : OUTER;
    const { time, spread } = this.sides[side];
    const { peak } = this.sides[other];
    if (this.sides[side].peak <= peak - 2 * MOVED_DB) return false;
    let [before, between, after] = [0, 0, 0];
    this.trail.each(this.span.from, this.span.to, (at, rssi, heardBy, reads) => {
      if (heardBy !== other || rssi <= peak - MOVED_DB) return;
      if (at < time - spread) before += reads;
      else if (at > time + spread) after += reads;
      else between += reads;
    });
    return between === 0 && Math.min(before, after) >= MIN_READS;
  }

  private get isBrisk(): boolean {
    return this.reads >= BRISK_READS && this.lastAt - this.firstAt <= this.reads * BRISK_MS;
  }

  private kindOfNewcomer(): Kind {
    // Tags that pass at a distance are heard by one side, now and then, and at times fairly well.
    const close = this.isBrisk || (this.isTwoSided ? this.isNear : this.peak >= CLOSE_DBM);
    return !close ? 'faint' : this.direction === 'unknown' ? 'came' : 'crossed';
  }

  private kindAfterRest(restPeak: number): Kind {
    // A tag that comes straight back passes both sides closely again. One that goes on is heard ever more weakly.
    const isLeaving =
      this.span.from - this.trail.reportedAt < LEAVING_MS && this.inOrder[1].peak < restPeak - RECEDED_DB;
    if (!isLeaving && this.wasHandedOver) return 'crossed';
    // Most tags that are judged are parked, and this spares a look at each of their reads.
    if (this.peak < restPeak + (this.span.gone ? -MOVED_DB / 2 : MOVED_DB)) return 'parked';
    const level = this.risenTo();
    const nearer = level - restPeak >= MOVED_DB && this.isNear;
    // An antenna that gains on a tag which is then gone has not seen a mere reflection.
    const taken = this.span.gone && this.isTwoSided && this.isBrisk && level >= restPeak - MOVED_DB / 2;
    return !nearer && !taken ? 'parked' : this.direction === 'unknown' ? 'came' : 'crossed';
  }
}
