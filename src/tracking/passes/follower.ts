// With no signal, each tag is followed from when it appears or stirs until it has gone or has come to rest.
import { APPROACH_MS, INSTANT_MS, unreported, type Door } from './door';
import type { Trail } from './trail';
import { hasRisen, MEMORY_MS, MOVED_DB, RECEDED_DB, strongestOf, Visit } from './visit';

/** To see whether a level is steady, `parkedAfter` is cut into this many parts. */
const PARTS = 4;
/** Going through a tag's reads is costly, so a tag that is still heard is looked at this seldom. */
const LOOK_MS = 1000;

function isSteady(trail: Trail, from: number, to: number): boolean {
  const part = (to - from) / PARTS;
  const parts = Array.from({ length: PARTS }, (_, i) => trail.levels(from + i * part, from + (i + 1) * part));
  const peaks = trail.levels(from, to);
  // An antenna that hardly hears the tag is noisy, and says little.
  const faint = strongestOf(peaks) - RECEDED_DB;
  return peaks.every((peak, port) => peak < faint || parts.every((levels) => peak - (levels[port] ?? peak) < MOVED_DB));
}

export class Follower {
  /** While it is followed: the time from which its reads count. */
  from?: number;
  /** While it rests: its strongest level at each port, and at any. */
  private rest: number[] = [];
  private restPeak = -Infinity;
  /** When it was last heard about as strongly as at rest. */
  private restingAt = -Infinity;
  private settledAt = -Infinity;
  private peak = -Infinity;
  private strongAt = 0;
  private lookedAt = 0;

  constructor(
    readonly trail: Trail,
    private readonly door: Door,
  ) {}

  /** For each read that is news, once the trail has it. Gives true when the following begins. */
  hear(port: number, rssi: number, now: number): boolean {
    const begins = this.from === undefined && this.stirs(port, rssi, now);
    if (rssi > this.peak) this.peak = rssi;
    if (rssi > this.peak - RECEDED_DB) this.strongAt = now;
    return begins;
  }

  /** What it has done so far. */
  visit(now: number): Visit {
    const from = this.from!;
    const restedBy = this.door.options.parkedAfter === 0 ? -Infinity : from;
    const gone = now - this.trail.seenAt >= this.door.options.quietTime;
    return new Visit(this.trail, { from, to: now, restedBy, restUntil: from - INSTANT_MS, gone });
  }

  /** Gives the visit if it is over. The tag then rests. */
  end(now: number): Visit | undefined {
    const { trail, door } = this;
    const { quietTime, parkedAfter } = door.options;
    if (now - trail.seenAt >= quietTime) return this.stop(now, Math.min(this.from!, trail.since));
    if (now - this.lookedAt < LOOK_MS) return;
    this.lookedAt = now;
    if (now - this.strongAt >= quietTime && this.visit(now).hasLeft(now - quietTime, RECEDED_DB))
      return this.stop(now, now - quietTime);
    if (parkedAfter === 0 || now - this.from! < parkedAfter || !isSteady(trail, now - parkedAfter, now)) return;

    const visit = this.stop(now, now - parkedAfter);
    // On a table, a tag that is put down has arrived. At a door it must have gone through.
    const arrived = door.hasSides ? visit.wasHandedOver : visit.rest !== undefined || visit.firstAt > door.unseenBy;
    if (!arrived) visit.kind = 'parked';
    return visit;
  }

  /** Takes its reads since `from` for its level at rest. */
  settle(from: number, now: number): void {
    this.from = undefined;
    this.rest = this.door.options.parkedAfter === 0 ? [] : this.trail.levels(from, now);
    this.restPeak = strongestOf(this.rest);
    this.restingAt = this.settledAt = now;
  }

  private stop(now: number, restFrom: number): Visit {
    const visit = this.visit(now);
    this.settle(restFrom, now);
    return visit;
  }

  private stirs(port: number, rssi: number, now: number): boolean {
    const { trail } = this;
    const isNew = trail.since > this.settledAt;
    // A tag that lay at one side has faded there by the time that the other side hears it better.
    const since = Math.max(this.restingAt, now - MEMORY_MS / 2) - APPROACH_MS;
    if (Math.abs(rssi - this.restPeak) < MOVED_DB / 2) this.restingAt = now;
    if (!isNew && !hasRisen(rssi, this.rest[port], this.restPeak)) return false;
    this.from = isNew ? trail.since : unreported(trail, since);
    [this.peak, this.lookedAt] = [rssi, now];
    return true;
  }
}
