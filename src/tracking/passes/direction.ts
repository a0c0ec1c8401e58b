// Which way a tag went, from when it was strongest at the outer antennas and at the inner ones.

export type Direction = 'in' | 'out' | 'unknown';

export const MIN_READS = 3;
/** The two times must differ by this many standard errors, and by this share of their spread. */
const MIN_ERRORS = 1.3;
const MIN_SPREADS = 0.3;
/** A side that is this much weaker than the other saw only a reflection. */
const MAX_IMBALANCE_DB = 15;
/** A read that is this much stronger counts twice. The strongest read alone would be at the mercy of fading. */
const DOUBLING_DB = 2;

/** When a tag was nearest to some antennas: the mean time of its reads there, in which strong reads count most. */
export class Moment {
  reads = 0;
  peak = -Infinity;
  least = Infinity;
  private origin = NaN;
  /** The sums of the weight times 1, the time and its square, and the same for the square of the weight. */
  private w = 0;
  private wt = 0;
  private wtt = 0;
  private ww = 0;
  private wwt = 0;
  private wwtt = 0;

  add(time: number, rssi: number, reads: number): void {
    if (this.reads === 0) this.origin = time;
    const t = time - this.origin;
    const w = reads * Math.exp((rssi * Math.LN2) / DOUBLING_DB);
    this.reads += reads;
    this.peak = Math.max(this.peak, rssi);
    this.least = Math.min(this.least, rssi);
    this.w += w;
    this.wt += w * t;
    this.wtt += w * t * t;
    this.ww += w * w;
    this.wwt += w * w * t;
    this.wwtt += w * w * t * t;
  }

  get time(): number {
    return this.origin + this.wt / this.w;
  }

  /** The standard deviation of the reads' times. */
  get spread(): number {
    return Math.sqrt(this.scatter(this.w, this.wt, this.wtt) / this.w);
  }

  /** The variance of `time`. It grows where one read has nearly all the weight. */
  get error(): number {
    const total = this.w ** 2;
    return this.scatter(this.ww, this.wwt, this.wwtt) / Math.max(total - this.ww, total / 20);
  }

  private scatter(weights: number, times: number, squares: number): number {
    const mean = this.wt / this.w;
    return Math.max(0, squares - 2 * mean * times + mean ** 2 * weights);
  }
}

export function directionOf(outer: Moment, inner: Moment): Direction {
  if (Math.min(outer.reads, inner.reads) < MIN_READS) return 'unknown';
  if (Math.abs(outer.peak - inner.peak) > MAX_IMBALANCE_DB) return 'unknown';
  const lead = inner.time - outer.time;
  const needed = Math.max(
    MIN_ERRORS * Math.sqrt(outer.error + inner.error),
    (MIN_SPREADS * Math.hypot(outer.spread, inner.spread)) / Math.SQRT2,
  );
  return lead > needed ? 'in' : -lead > needed ? 'out' : 'unknown';
}

/** That of at least three in four of the tags that have one. A few among many that have none may be chance. */
export function directionOfAll(directions: Direction[]): Direction {
  const known = directions.filter((direction) => direction !== 'unknown');
  const wins = (way: Direction) =>
    known.filter((each) => each === way).length >= Math.max(1, 0.75 * known.length, directions.length / 3);
  return wins('in') ? 'in' : wins('out') ? 'out' : 'unknown';
}
