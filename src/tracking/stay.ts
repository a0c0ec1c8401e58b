// One tag's time in range of a portal: its reads, and whether it moves or stands.
import { directionOf, Side, type Direction } from './direction';
import type { TagRead, TagSummary } from './read';
import { merged } from './tally';

/** A tag moves when its smoothed level at an antenna has changed by this much. */
const MOVED_DB = 7;
const SMOOTHING = 0.3;
/** The first reads at an antenna only find its level. */
const SETTLING_READS = 3;
/** Stands in where reads have no RSSI, so that each weighs alike. */
const FLAT_RSSI = -60;

export class Stay {
  summary?: TagSummary;
  seenAt: number;
  steadySince: number;
  /** Since its evidence began. */
  hasMoved = false;
  parked = false;
  wasParked = false;
  private sides = { outer: new Side(), inner: new Side() };
  private readonly levels = new Map<string, { smooth: number; anchor: number; reads: number }>();

  constructor(now: number) {
    this.seenAt = this.steadySince = now;
  }

  get direction(): Direction {
    return directionOf(this.sides.outer, this.sides.inner);
  }

  /** Gives true when the tag has just moved. */
  sense({ reader, antenna, rssi = FLAT_RSSI }: TagRead, now: number): boolean {
    const key = `${antenna} ${reader}`;
    const level = this.levels.get(key) ?? { smooth: rssi, anchor: rssi, reads: 0 };
    this.levels.set(key, level);
    this.seenAt = now;
    level.smooth += (rssi - level.smooth) * Math.max(SMOOTHING, 1 / ++level.reads);
    const settling = level.reads <= SETTLING_READS;
    // The anchor drifts after the level, so that a change over hours is not taken for a move.
    level.anchor += (level.smooth - level.anchor) * (settling ? 1 : this.parked ? 0.02 : 0);
    if (Math.abs(level.smooth - level.anchor) < MOVED_DB) return false;
    level.anchor = level.smooth;
    this.steadySince = now;
    this.hasMoved = true;
    return true;
  }

  add(read: TagRead, side?: 'outer' | 'inner'): void {
    this.summary = merged(this.summary, read);
    if (side) this.sides[side].add(read.time, read.rssi ?? FLAT_RSSI);
  }

  forgetEvidence(): void {
    this.summary = undefined;
    this.hasMoved = false;
    this.sides = { outer: new Side(), inner: new Side() };
  }
}
