// The tags that a tracker knows, and their state as it is told and saved. The rules that change it are the Tracker's.
import { TagRows } from '../tag-rows';
import { Takeovers } from '../takeover';
import type { Place, Places } from './places';
import { factsOf, type SavedTag, type TagFacts, type TrackedTag, type Whereabouts } from './tracked';

export interface Entry {
  key: string;
  facts: TagFacts;
  zone: string;
  firstSeen: number;
  /** The `lastSeen` that was last given out to be saved. */
  saved: number;
}

/**
 * A tag's numbers. `STATE` is 0 for a new row. `PLACE` has the tag, and `LAST_PLACE` heard it last. `SEEN_AT` and
 * `LAST_AT` are the time of that read on the clocks of those two, and `LAST_SEEN` by the read itself.
 */
export const [STATE, PLACE, SEEN_AT, LAST_PLACE, LAST_AT, LAST_SEEN] = [0, 1, 2, 3, 4, 5];
export const [PRESENT, OVERDUE, ABSENT] = [1, 2, 3];

export class Roster {
  readonly rows = new TagRows();
  readonly entries: (Entry | undefined)[] = [];
  /** The rows of tags that have left, oldest first. */
  readonly absent = new Set<number>();
  readonly takeovers: Takeovers;

  constructor(private readonly places: Places) {
    this.takeovers = new Takeovers(places);
  }

  /** The rows that hold a tag. */
  get known(): number[] {
    return this.entries.flatMap((entry, row) => (entry ? row : []));
  }

  forget(row: number): void {
    this.rows.remove(row);
    this.takeovers.forget(row);
    this.absent.delete(row);
    this.entries[row] = undefined;
  }

  /** By how much its `lastSeen` is ahead of the one that was saved. */
  unsavedMs(row: number): number {
    return this.number(row, LAST_SEEN) - this.entries[row]!.saved;
  }

  whereabouts(row: number): Whereabouts {
    const { facts, zone, firstSeen } = this.entries[row]!;
    const { listener, antenna } = this.placeOf(row);
    // Field by field, since spreading takes several times as long, and a whole site may arrive at once.
    const tag = factsOf(facts) as Whereabouts;
    tag.zone = zone;
    tag.reader = listener.reader;
    if (antenna !== undefined) tag.antenna = antenna;
    tag.firstSeen = firstSeen;
    tag.lastSeen = this.number(row, LAST_SEEN);
    return tag;
  }

  snapshot(now: number): TrackedTag[] {
    return this.known.map((row) => ({
      ...this.whereabouts(row),
      present: !this.absent.has(row),
      stale: this.placeOf(row).listener.isStale(now),
    }));
  }

  /** Gives its state, and takes that to be saved. */
  takeState(row: number): SavedTag {
    const { source, vouches, route } = this.placeOf(row).listener;
    const state: SavedTag = Object.assign(this.whereabouts(row), { present: !this.absent.has(row), source, route });
    if (vouches) state.vouched = true;
    this.entries[row]!.saved = state.lastSeen;
    return state;
  }

  private number(row: number, which: number): number {
    return this.rows.numbers[this.rows.placeOf(row) + which]!;
  }

  private placeOf(row: number): Place {
    return this.places.all[this.number(row, PLACE)]!;
  }
}
