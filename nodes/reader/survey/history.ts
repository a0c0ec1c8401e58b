// How one antenna has heard one tag, second by second. Its size is the same however many reads come.
import { SIGNAL_SECONDS, type Signal } from '../api';

/** The numbers that are kept for each second. LEVELS counts the reads that had an RSSI. */
const [READS, LEVELS, SUM, LEAST, GREATEST, WIDTH] = [0, 1, 2, 3, 4, 5];

const secondOf = (time: number) => Math.floor(time / 1000);
const placeOf = (second: number) => (second % SIGNAL_SECONDS) * WIDTH;
const tenths = (value: number) => Math.round(value * 10) / 10;

export class History {
  private readonly ring = new Float32Array(SIGNAL_SECONDS * WIDTH);
  private firstSeen = 0;
  private lastSeen = -Infinity;

  constructor(readonly antenna?: number) {}

  add(time: number, rssi?: number): void {
    const { ring } = this;
    const [second, before] = [secondOf(time), secondOf(this.lastSeen)];
    // The second case is a clock that was set back.
    if (second - before >= SIGNAL_SECONDS || second < before) {
      ring.fill(0);
      this.firstSeen = time;
    } else {
      for (let next = before + 1; next <= second; next++) ring.fill(0, placeOf(next), placeOf(next) + WIDTH);
    }
    this.lastSeen = time;
    const at = placeOf(second);
    ring[at + READS]!++;
    if (rssi === undefined) return;
    const isFirst = ring[at + LEVELS]!++ === 0;
    ring[at + SUM]! += rssi;
    if (isFirst || rssi < ring[at + LEAST]!) ring[at + LEAST] = rssi;
    if (isFirst || rssi > ring[at + GREATEST]!) ring[at + GREATEST] = rssi;
  }

  /** The half minute up to `time`, without the seconds that began before `from`. Undefined if that has no read. */
  signal(time: number, from: number, withPlot: boolean): Signal | undefined {
    const { ring, antenna, lastSeen } = this;
    const oldest = secondOf(time) - SIGNAL_SECONDS + 1;
    const first = Math.max(oldest, Math.ceil(from / 1000), secondOf(lastSeen) - SIGNAL_SECONDS + 1);
    const plot = withPlot ? Array<number | null>(SIGNAL_SECONDS).fill(null) : undefined;
    const means: number[] = [];
    let [reads, least, greatest] = [0, Infinity, -Infinity];
    for (let second = first; second <= secondOf(Math.min(time, lastSeen)); second++) {
      const at = placeOf(second);
      reads += ring[at + READS]!;
      if (ring[at + LEVELS] === 0) continue;
      const mean = tenths(ring[at + SUM]! / ring[at + LEVELS]!);
      means.push(mean);
      if (plot) plot[second - oldest] = mean;
      least = Math.min(least, ring[at + LEAST]!);
      greatest = Math.max(greatest, ring[at + GREATEST]!);
    }
    if (reads === 0) return;
    const rate = tenths(reads / Math.max(1, (time - Math.max(this.firstSeen, first * 1000)) / 1000));
    const latest = means.at(-1);
    if (latest === undefined) return { antenna, lastSeen, rate };
    // The median, so that a person who walks by does not move it.
    const usual = means.sort((a, b) => a - b)[(means.length - 1) >> 1];
    return { antenna, least: tenths(least), usual, greatest: tenths(greatest), latest, lastSeen, rate, plot };
  }
}
