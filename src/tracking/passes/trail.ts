// One tag's recent reads at a portal. A read is three numbers, and old ones are merged, so a trail stays small.
import type { TagRead, TagSummary } from '../read';
import type { Follower } from './follower';

/** `ELSEWHERE` is an antenna of neither side. */
export const [OUTER, INNER, ELSEWHERE] = [0, 1, 2] as const;
export const SIDES = [OUTER, INNER, ELSEWHERE] as const;
export type Side = (typeof SIDES)[number];

/** A silence this long may mean that the tag was away. */
export const AWAY_MS = 2000;
/** It was away if its silence was this many times the time between its next reads, of which there are at least these. */
const [AWAY_READS, BRISK_READS] = [8, 3];
/** A tag that was heard no longer than this did not lie there. */
const BRIEF_MS = 4000;
/** A passive tag at the edge of the range is heard below the first level. One that is heard at the second is near. */
export const [EDGE_DBM, NEAR_DBM] = [-61, -55];
/** Stands in where reads have no RSSI, so that each weighs alike. */
export const FLAT_RSSI = -50;
/** A port is an antenna's number plus 1. Port 0 has the reads that name no antenna, or one beyond these. */
export const PORTS = 128;
/** A sample is its time, its RSSI, and its number of reads times `PORTS` plus its port. */
const STRIDE = 3;
const FIRST_LIMIT = 128 * STRIDE;
/** Reads are merged over this share of their age at most, which keeps recent ones sharp. */
const GRAIN = 1 / 32;
/** Of the reads within this time, only the strongest is kept whole. */
const WHOLE_MS = 1000;

export const portOf = (antenna = -1) =>
  Number.isInteger(antenna) && antenna >= 0 && antenna < PORTS - 1 ? antenna + 1 : 0;

/** What all trails of a portal share. */
export interface Layout {
  /** By port. */
  sides: Side[];
  /** The least silence that may mean that a tag was away. */
  awayMs: number;
}

export class Trail {
  /** When its stay began: when it was first heard, or came back from being away. */
  since: number;
  /** Its reads up to this time have been given to a pass. */
  reportedAt = -Infinity;
  /** Only where passes are parted by read. */
  follower?: Follower;
  /** Its last long silence, while it is open whether that was an absence. */
  private silence?: { end: number; length: number; readsSince: number };
  /** The long silences of this stay. */
  private silences = 0;
  private readonly samples: number[] = [];
  private limit = FIRST_LIMIT;
  /** Whole reads, each stronger than all later ones. The first in a span of time is the strongest of that span. */
  private readonly strongest: { at: number; rssi: number; read: TagRead }[] = [];
  /**
   * The level and the slot of time of the last of those. They are whole numbers, which lie within this object: with
   * thousands of tags, each further place that a read touches is a miss of the processor's cache.
   */
  private wholeLevel = 0;
  private wholeSlot = -1;

  constructor(
    readonly row: number,
    now: number,
    private readonly layout: Layout,
  ) {
    this.since = now;
  }

  get seenAt(): number {
    return this.samples[this.samples.length - STRIDE] ?? this.since;
  }

  /** Samples from before `keepFrom` may be dropped. Gives false for a read that is no news: a stronger one has just come. */
  add(read: TagRead, port: number, time: number, keepFrom: number): boolean {
    const { seenAt } = this;
    const rssi = read.rssi ?? FLAT_RSSI;
    const at = Math.max(time, seenAt);
    if (at - seenAt >= this.layout.awayMs) {
      this.silence = { end: at, length: at - seenAt, readsSince: 0 };
      this.silences++;
    }
    const isNews = this.silence !== undefined;
    if (this.silence) this.judgeSilence(this.silence, rssi, at);
    if (this.samples.push(at, rssi, PORTS + port) >= this.limit) this.compact(keepFrom);
    const level = Math.round(rssi * 100) | 0;
    const slot = Math.floor(at / WHOLE_MS) | 0;
    if (slot === this.wholeSlot && level <= this.wholeLevel) return isNews;
    this.wholeLevel = level;
    this.wholeSlot = slot;
    this.keepWhole(read, rssi, at, keepFrom);
    return true;
  }

  /** Visits the samples from `from` up to and including `to`, oldest first. */
  each(
    from: number,
    to: number,
    visit: (time: number, rssi: number, side: Side, reads: number, port: number) => void,
  ): void {
    const { samples } = this;
    const { sides } = this.layout;
    let at = samples.length;
    while (at > 0 && samples[at - STRIDE]! >= from) at -= STRIDE;
    for (; at < samples.length && samples[at]! <= to; at += STRIDE) {
      const code = samples[at + 2]!;
      const port = code & (PORTS - 1);
      visit(samples[at]!, samples[at + 1]!, sides[port]!, (code - port) / PORTS, port);
    }
  }

  /** The strongest level at each side. It is -Infinity at a side that did not hear the tag. */
  peaks(from: number, to: number): [number, number, number] {
    const peaks: [number, number, number] = [-Infinity, -Infinity, -Infinity];
    this.each(from, to, (_, rssi, side) => {
      if (rssi > peaks[side]) peaks[side] = rssi;
    });
    return peaks;
  }

  /** The same for each port. It has no entry for a port that did not hear the tag. */
  levels(from: number, to: number): number[] {
    const levels: number[] = [];
    this.each(from, to, (_, rssi, __, ___, port) => {
      if (!(rssi <= levels[port]!)) levels[port] = rssi;
    });
    return levels;
  }

  /** Its strongest read since `from`, with the count and the times of its reads, on the clock of that read. */
  summary(from: number, to: number): TagSummary {
    const { at, read } = this.strongest.find((each) => each.at >= from) ?? this.strongest.at(-1)!;
    let [count, first, last] = [0, Infinity, -Infinity];
    this.each(from, to, (time, _, __, reads) => {
      count += reads;
      first = Math.min(first, time);
      last = time;
    });
    const [firstSeen, lastSeen] = [Math.round(read.time + first - at), Math.round(read.time + last - at)];
    return { ...read, count, firstSeen, lastSeen, ...(read.rssi !== undefined && { peakRssi: read.rssi }) };
  }

  /** A tag at the edge of the range falls silent for seconds without moving. One that is read well again has been away. */
  private judgeSilence(silence: NonNullable<Trail['silence']>, rssi: number, at: number): void {
    const { end, length } = silence;
    const reads = ++silence.readsSince;
    const hadLeft = this.reportedAt >= end - length && rssi >= NEAR_DBM;
    const brisk = reads >= (this.silences > 1 ? 4 : 1) * BRISK_READS && length * (reads - 1) >= AWAY_READS * (at - end);
    if (hadLeft || (brisk && (rssi >= EDGE_DBM || end - length - this.since < BRIEF_MS)))
      [this.since, this.silences] = [end, 0];
    if (this.since === end || at - end > length) this.silence = undefined;
  }

  private keepWhole(read: TagRead, rssi: number, at: number, keepFrom: number): void {
    const { strongest } = this;
    while (strongest.length > 0 && strongest.at(-1)!.rssi <= rssi) strongest.pop();
    while (strongest.length > 0 && strongest[0]!.at < keepFrom) strongest.shift();
    strongest.push({ at, rssi, read });
  }

  /** Merges in place. A merged sample has the time of its first read and the level of its strongest. */
  private compact(keepFrom: number): void {
    const { samples, seenAt } = this;
    /** For each port, its latest sample that is kept. */
    const latest: number[] = [];
    let end = 0;
    this.each(keepFrom, Infinity, (time, rssi, _, reads, port) => {
      const at = latest[port];
      if (at !== undefined && time - samples[at]! <= (seenAt - time) * GRAIN) {
        samples[at + 1] = Math.max(rssi, samples[at + 1]!);
        samples[at + 2]! += reads * PORTS;
        return;
      }
      latest[port] = end;
      samples[end++] = time;
      samples[end++] = rssi;
      samples[end++] = reads * PORTS + port;
    });
    samples.length = end;
    this.limit = Math.max(FIRST_LIMIT, 2 * end);
  }
}
