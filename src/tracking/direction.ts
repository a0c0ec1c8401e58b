// Which way a tag went, from when it was strongest at the outer antennas and at the inner ones.

export type Direction = 'in' | 'out' | 'unknown';

const MIN_READS = 3;
/** The two times must differ by this many standard errors, and by this share of their spread. */
const MIN_ERRORS = 2;
const MIN_SPREADS = 0.5;
/** A side that is this much weaker than the other saw only a reflection. */
const MAX_IMBALANCE_DB = 15;

/** The mean time of a side's reads, weighted by their power. One strongest read would be at the mercy of fading. */
export class Side {
  reads = 0;
  peak = -Infinity;
  mean = 0;
  private weight = 0;
  private weightSquared = 0;
  private scatter = 0;

  add(time: number, rssi: number): void {
    const weight = 10 ** (rssi / 10);
    const before = time - this.mean;
    this.reads++;
    this.peak = Math.max(this.peak, rssi);
    this.weight += weight;
    this.weightSquared += weight ** 2;
    this.mean += (weight / this.weight) * before;
    if (this.reads > 1) this.scatter += weight * before * (time - this.mean);
  }

  get variance(): number {
    return Math.max(0, this.scatter / this.weight);
  }

  /** The variance of the mean. */
  get error(): number {
    const effectiveReads = this.weight ** 2 / this.weightSquared;
    return this.variance / Math.max(effectiveReads - 1, 0.25);
  }
}

export function directionOf(outer: Side, inner: Side): Direction {
  if (Math.min(outer.reads, inner.reads) < MIN_READS) return 'unknown';
  if (Math.abs(outer.peak - inner.peak) > MAX_IMBALANCE_DB) return 'unknown';
  const lead = inner.mean - outer.mean;
  const needed = Math.max(
    MIN_ERRORS * Math.sqrt(outer.error + inner.error),
    MIN_SPREADS * Math.sqrt((outer.variance + inner.variance) / 2),
  );
  return lead > needed ? 'in' : -lead > needed ? 'out' : 'unknown';
}

/** That of at least three in four of the tags that have one. */
export function directionOfAll(directions: Direction[]): Direction {
  const known = directions.filter((direction) => direction !== 'unknown');
  const wins = (way: Direction) =>
    known.length > 0 && known.filter((each) => each === way).length >= 0.75 * known.length;
  return wins('in') ? 'in' : wins('out') ? 'out' : 'unknown';
}
