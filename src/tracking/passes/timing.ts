import type { TagRead } from '../read';

/** More than this between two reads of one message is taken for a step of the clock. */
const MAX_GAP_MS = 2000;
const LEAST_GAP_MS = 0.001;

/**
 * The times, on the clock of `now`, of reads that came in one message. Their order is trusted, and their own times
 * only for the gap between two of one reader: a host's clock may step, and two hosts' clocks differ.
 */
export function timesOf(reads: TagRead[], now: number): number[] {
  const times = new Array<number>(reads.length).fill(now);
  for (let i = reads.length - 2; i >= 0; i--) {
    const [read, next] = [reads[i]!, reads[i + 1]!];
    // A list has each tag once, in no order of time.
    const gap = read.reader === next.reader && !('count' in read) ? next.time - read.time : 0;
    times[i] = times[i + 1]! - (gap > 0 && gap <= MAX_GAP_MS ? gap : LEAST_GAP_MS);
  }
  return times;
}
