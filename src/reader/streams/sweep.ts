// How long a stream must run for every antenna to have its turn. A reader is likely to begin each stream at its first
// antenna and to stay on each for the dwell time, so a stream that is always stopped early never reaches the last.
import { READ_POINTS } from '../../protocol/names';
import type { TagRecord } from '../../protocol/records';
import { now } from '../../time';
import type { SourceInfo } from '../radio/sources';

/** Commands must get through, whatever the dwell time. */
const MAX_SWEEP_MS = 8000;
/** A reader that reached its last antenna early is trusted to do so again for this long. */
const TRUST_MS = 1000;

export class Sweep {
  private wasEarly = false;
  private trustedUntil = -Infinity;
  private earlyUntil = 0;
  private last?: string;

  /** At the start of a turn. Gives the time in ms, or 0 where a short turn starves no antenna. */
  begin({ antennas = [], dwellTime = 0 }: SourceInfo): number {
    const others = Math.max(0, antennas.length - 1);
    if (this.wasEarly) this.trustedUntil = now() + TRUST_MS;
    this.wasEarly = false;
    this.last = READ_POINTS[antennas[others] ?? 0];
    this.earlyUntil = now() + (others * dwellTime) / 2;
    if (others === 0 || now() < this.trustedUntil) return 0;
    return Math.min(MAX_SWEEP_MS, antennas.length * dwellTime);
  }

  /** Gives whether further records of this turn can still tell anything. */
  note({ readPoint }: TagRecord): boolean {
    if (now() >= this.earlyUntil) return false;
    this.wasEarly = readPoint === this.last;
    return !this.wasEarly;
  }
}
