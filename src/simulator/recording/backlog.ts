// The reads of a replay that are due, kept until each inventory has had its turn.
import type { RecordedRead } from './entry';

/** A stream that stays away for longer has been stopped, and not paused for commands. It misses the reads in between. */
const PAUSE_MS = 2000;
/** Many seconds of the fastest physical reader. */
const MAX_READS = 40_000;

export class Backlog {
  private readonly reads: RecordedRead[] = [];
  /** How many reads came before the first that is kept. */
  private dropped = 0;
  /** For each kind of inventory: how many reads it has been through, and when. */
  private readonly listeners = new Map<string, { next: number; at: number }>();
  /** An inventory that first asks just after the start is owed the reads from there on. */
  private newcomer = { next: 0, at: 0 };

  add(read: RecordedRead): void {
    this.reads.push(read);
  }

  /** The reads that this listener has not had. `time` is the place in the recording. */
  take(listener: string, time: number, streaming: boolean): RecordedRead[] {
    const { next, at } = this.listeners.get(listener) ?? this.newcomer;
    this.listeners.set(listener, { next: this.dropped + this.reads.length, at: time });
    return streaming && time - at > PAUSE_MS ? [] : this.reads.slice(Math.max(0, next - this.dropped));
  }

  /** Whether every listener that is still there has had every read. */
  get delivered(): boolean {
    return [...this.listeners.values()].every(({ next }) => next === this.dropped + this.reads.length);
  }

  expire(time: number): void {
    const recent = this.reads.findIndex((read) => time - read.time <= 2 * PAUSE_MS);
    const old = Math.max(recent < 0 ? this.reads.length : recent, this.reads.length - MAX_READS);
    this.dropped += this.reads.splice(0, old).length;
    for (const [listener, { at }] of this.listeners) if (time - at > PAUSE_MS) this.listeners.delete(listener);
  }

  /** The link is lost, and with it the reads until the next stream. */
  interrupt(): void {
    this.listeners.clear();
    this.newcomer = { next: 0, at: -Infinity };
  }
}
