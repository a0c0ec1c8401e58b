// The tags that went through together. Those with good evidence say when and how strongly a load was heard, and a tag
// that was read thinly joins them if it was strongest when they were.
import { INNER, OUTER, SIDES, type Side } from './trail';
import { MOVED_DB, type Visit } from './visit';

/** A companion's peak is at most this far below the usual one of the load. */
const WEAKER_DB = 15;
/** It may be this much earlier or later than the load, or as much as the load's reads are spread. */
const SLACK_MS = 500;

const quantile = (values: number[], share: number) =>
  values.sort((a, b) => a - b)[Math.round(share * (values.length - 1))]!;

export class Load {
  /** For each side that heard it: when that was, and the usual peak. A few odd tags do not widen it. */
  private readonly heard: ({ from: number; to: number; peak: number; reads: number } | undefined)[];

  /** From when its first tag was strongest at a side to when its last was. */
  readonly span = { start: Infinity, end: -Infinity };

  constructor(core: Visit[]) {
    const { span } = this;
    for (const visit of core) {
      const moments = visit.kind === 'crossed' ? [visit.sides[OUTER], visit.sides[INNER]] : [visit.sides[visit.best]];
      for (const { time, spread } of moments) {
        span.start = Math.min(span.start, Math.max(visit.firstAt, time - 2 * spread));
        span.end = Math.max(span.end, Math.min(visit.lastAt, time + 2 * spread));
      }
    }
    this.heard = SIDES.map((side) => {
      const moments = core.map((visit) => visit.sides[side]).filter(({ reads }) => reads > 0);
      if (moments.length === 0) return undefined;
      const of = (name: 'time' | 'spread' | 'peak' | 'reads', share: number) =>
        quantile(
          moments.map((moment) => moment[name]),
          share,
        );
      const slack = Math.max(SLACK_MS, of('spread', 0.5));
      return {
        from: of('time', 0.1) - slack,
        to: of('time', 0.9) + slack,
        peak: of('peak', 0.5),
        reads: of('reads', 0.5),
      };
    });
  }

  takes(visit: Visit): boolean {
    const fitting = SIDES.filter((side) => this.isInTime(side, visit));
    // A weak tag that fits neither side alone may still have crossed when the load did.
    if (visit.kind === 'faint' && visit.direction !== 'unknown' && fitting.length > 0) return true;
    // A slow approach looks like a rest. Such a tag rises at a side when the load does.
    if (visit.kind === 'parked' && !fitting.some((side) => visit.risenTo(side) > -Infinity)) return false;
    return fitting.length > 1 || fitting.some((side) => this.isEnough(side, visit));
  }

  private isInTime(side: Side, visit: Visit): boolean {
    const [load, { reads, time }] = [this.heard[side], visit.sides[side]];
    return load !== undefined && reads > 0 && time >= load.from && time <= load.to;
  }

  /** Whether one side alone can speak for the tag. */
  private isEnough(side: Side, visit: Visit): boolean {
    const [load, { peak }] = [this.heard[side]!, visit.sides[side]];
    // A side that heard only a reflection does not say where the tag was.
    if (peak < visit.peak - MOVED_DB) return false;
    // Where another side reads the load far more often, it would have heard a weak companion too.
    const isMinor = this.heard.some((other) => other && other.reads >= 2 * load.reads);
    return isMinor ? peak >= load.peak : peak >= load.peak - WEAKER_DB || visit.kind === 'came';
  }
}
