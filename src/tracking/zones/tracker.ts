// From the reads of many readers to the zone of each tag. Its owner passes the clock in, and calls `expire` often.
import { randomUUID } from 'node:crypto';
import { Agenda } from '../agenda';
import { MAX_TAGS, TRACKER_DEFAULTS, type TagRead, type TagSummary } from '../read';
import { FULL, TagRows } from '../tag-rows';
import { FADE_MS, Takeover } from '../takeover';
import type { Listener } from './listener';
import { Places } from './places';
import { factsOf, type SavedTag, type TagFacts, type TrackedTag, type TrackerEvent, type Whereabouts } from './tracked';
import type { Zone } from './zones';

export interface TrackerOptions {
  zones?: Zone[];
  lostAfter?: number;
  /** Whether a tag stays known after it has left. */
  remembers?(tag: TagFacts): boolean;
  /** A tag's saved state has grown old, with no event. `state` gives the new one when it is called. */
  aged?(key: string, state: () => SavedTag | undefined): void;
  /** A read was dropped because its antenna is in no zone. */
  outside?(reader: string, antenna?: number): void;
}

/** The tag's key, and its state after the event: undefined if it is forgotten. */
export type Change = [key: string, state: SavedTag | undefined];

interface Entry {
  key: string;
  facts: TagFacts;
  zone: string;
  firstSeen: number;
  /** The `lastSeen` that was last given out to be saved. */
  saved: number;
  takeover: Takeover;
}

/**
 * `STATE` is 0 for a new row. `PLACE` has the tag, and `LAST_PLACE` heard it last. `SEEN_AT` and `LAST_AT` are the time of
 * that read on the clocks of those two, and `LAST_SEEN` by the read itself.
 */
const [STATE, PLACE, SEEN_AT, LAST_PLACE, LAST_AT, LAST_SEEN] = [0, 1, 2, 3, 4, 5];
const [PRESENT, OVERDUE, ABSENT] = [1, 2, 3];
const SLOTS = 80;
/** An overdue tag has this long for reads that are still on their way. */
const GRACE_MS = 250;
const STALE_LOOK_MS = 1000;
/** A tag's `lastSeen` is saved this seldom, and with many tags so that about ten are saved in a second. */
const [SAVE_MS, SAVE_MS_A_TAG] = [60_000, 100];
/** Stands in where reads have no RSSI. */
const FLAT_RSSI = -60;

export class Tracker {
  /** Tags that are present. */
  size = 0;
  private readonly rows = new TagRows();
  private readonly entries: (Entry | undefined)[] = [];
  /** The rows of tags that have left, oldest first. */
  private readonly absent = new Set<number>();
  private readonly places: Places;
  private readonly lostAfter: number;
  private due: Agenda;

  constructor(
    private readonly options: TrackerOptions,
    private readonly emit: (event: TrackerEvent, change: Change) => void,
  ) {
    this.lostAfter = options.lostAfter ?? TRACKER_DEFAULTS.lostAfter;
    this.places = new Places(options.zones ?? [], this.lostAfter);
    this.due = this.newAgenda();
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead & Partial<TagSummary>, now: number): boolean {
    const { places, rows } = this;
    places.now = now;
    const place = places.numberOf(read);
    if (place === undefined) return false;
    if (places.all[place]!.zone === undefined) return (this.options.outside?.(read.reader, read.antenna), true);
    if (rows.size >= MAX_TAGS) this.makeRoom();
    const at = rows.locate(read);
    if (at < 0) return at !== FULL;
    const { numbers } = rows;
    const row = rows.rowAt(at);
    const arrives = numbers[at + STATE] !== PRESENT && numbers[at + STATE] !== OVERDUE;
    const entry = arrives ? this.admit(row, read, read.time, place, now) : this.entries[row]!;
    // An entry of a list stands for those of its reads that have not faded.
    const { count = 1, firstSeen = 0, lastSeen } = read;
    const reads = count * Math.min(1, FADE_MS / Math.max(1, (lastSeen ?? 0) - firstSeen));
    entry.takeover.read(place, read.rssi ?? FLAT_RSSI, now, reads);
    const holder = entry.takeover.antenna;
    numbers[at + STATE] = PRESENT;
    numbers[at + PLACE] = holder;
    numbers[at + SEEN_AT] = places.clockOf(holder);
    numbers[at + LAST_PLACE] = place;
    numbers[at + LAST_AT] = places.clockOf(place);
    numbers[at + LAST_SEEN] = lastSeen ?? read.time;
    if (read.tid && !entry.facts.tid) [entry.facts.tid, entry.saved] = [read.tid, -Infinity];

    const from = entry.zone;
    if (holder === place) entry.zone = places.all[place]!.zone;
    if (arrives) this.announce(row, 'arrived', null, read.time);
    else if (entry.zone !== from) this.announce(row, 'moved', from, read.time);
    return true;
  }

  /** A list shows that its reader listens. `route` is the same for all lists of one sender, such as their topic. */
  list(reads: TagRead[], now: number, route = ''): boolean {
    this.places.now = now;
    const senders = new Set(reads.map(({ reader, source }) => this.places.listener(reader, source)));
    for (const listener of reads.length > 0 ? senders : this.places.ofEmptyList(route)) {
      listener.route = route;
      listener.listed(now);
    }
    return reads.filter((read) => !this.read(read, now)).length === 0;
  }

  /** For an owner that knows when a reader listens. */
  listener(reader: string, source: string, now: number): Listener {
    this.places.now = now;
    return this.places.listener(reader, source);
  }

  /** One for each source of this reader that it knows. */
  listenersOf(reader: string): Listener[] {
    return this.places.listenersOf(reader);
  }

  /** The names of the readers that are not listening. */
  staleReaders(now: number): string[] {
    const hasZone = ({ places }: Listener) =>
      places.length === 0 || places.some((place) => this.places.all[place]!.zone);
    const stale = this.places.listeners.filter((listener) => listener.isStale(now) && hasZone(listener));
    return [...new Set(stale.map(({ reader }) => reader))];
  }

  /** Reports the tags that have left by now. */
  expire(now: number): void {
    this.places.now = now;
    this.due.take(now, (row) => {
      const [{ numbers }, at] = [this.rows, this.rows.placeOf(row)];
      const { listener } = this.places.all[numbers[at + PLACE]!]!;
      // A reader that sends its lists seldom may still be about to take the tag over.
      const last = this.places.all[numbers[at + LAST_PLACE]!]!.listener;
      const unheard = Math.min(
        listener.settledAt(now) - numbers[at + SEEN_AT]!,
        last.isStale(now) ? Infinity : last.settledAt(now) - numbers[at + LAST_AT]!,
      );
      const left = this.lostAfter - unheard;
      if (left > 0) {
        this.saveIfOlder(row, Math.max(SAVE_MS, this.size * SAVE_MS_A_TAG));
        return this.due.add(row, now + Math.max(left, listener.isStale(now) ? STALE_LOOK_MS : 0));
      }
      if (numbers[at + STATE] === OVERDUE) return this.leave(row);
      numbers[at + STATE] = OVERDUE;
      this.due.add(row, now + Math.min(GRACE_MS, this.lostAfter / 2));
    });
  }

  snapshot(now: number): TrackedTag[] {
    const stale = new Set(this.places.listeners.filter((listener) => listener.isStale(now)));
    return this.entries.flatMap((entry, row) =>
      entry
        ? { ...this.whereabouts(row), present: !this.absent.has(row), stale: stale.has(this.placeOf(row).listener) }
        : [],
    );
  }

  /** Takes up a tag as it was saved, with no event. It leaves if its reader listens and does not hear it. */
  restore(key: string, saved: SavedTag, now: number): void {
    const { places, rows } = this;
    places.now = now;
    const [place, at] = [places.numberOf(saved), rows.locate(saved)];
    if (place === undefined || at < 0 || rows.numbers[at + STATE] !== 0) return;
    const { listener } = places.all[place]!;
    listener.vouches ||= saved.vouched === true;
    listener.route ??= saved.route;
    places.await(listener);
    const row = rows.rowAt(at);
    const clock = listener.clockAt(now);
    rows.numbers.set([saved.present ? PRESENT : ABSENT, place, clock, place, clock, saved.lastSeen], at);
    // It has been there for long, so it takes much to move it.
    const takeover = new Takeover(place, -Infinity, places);
    this.entries[row] = {
      key,
      facts: factsOf(saved),
      zone: saved.zone,
      firstSeen: saved.firstSeen,
      saved: saved.lastSeen,
      takeover,
    };
    if (saved.present) this.count(row, now);
    else this.absent.add(row);
  }

  /** Calls `aged` for every tag that has been heard since it was saved. */
  saveAll(): void {
    for (const [row, entry] of this.entries.entries()) if (entry) this.saveIfOlder(row, 0);
  }

  /** Forgets every tag, with no event. */
  reset(): void {
    for (const [row, entry] of this.entries.entries()) if (entry) this.forget(row);
    this.due = this.newAgenda();
    this.size = 0;
  }

  private newAgenda(): Agenda {
    return new Agenda(Math.ceil(this.lostAfter / SLOTS));
  }

  private admit(row: number, facts: TagFacts, firstSeen: number, place: number, now: number): Entry {
    const known = this.entries[row];
    const key = known?.key ?? `${facts.epc} ${facts.tid ?? ''}`;
    const takeover = new Takeover(place, now, this.places);
    this.absent.delete(row);
    this.count(row, now);
    return (this.entries[row] = {
      key,
      facts: { ...known?.facts, ...factsOf(facts) },
      zone: '',
      firstSeen,
      saved: 0,
      takeover,
    });
  }

  private count(row: number, now: number): void {
    this.size++;
    this.due.add(row, now + this.lostAfter);
  }

  private leave(row: number): void {
    const { facts, zone } = this.entries[row]!;
    const stays = this.options.remembers?.(facts) ?? false;
    this.size--;
    this.absent.add(row);
    this.rows.numbers[this.rows.placeOf(row) + STATE] = ABSENT;
    this.announce(row, 'left', zone, Date.now(), stays);
    if (!stays) this.forget(row);
  }

  /** A tag that is there counts for more than one that has left. */
  private makeRoom(): void {
    const [oldest] = this.absent;
    if (oldest === undefined) return;
    this.options.aged?.(this.entries[oldest]!.key, () => undefined);
    this.forget(oldest);
  }

  private forget(row: number): void {
    this.rows.remove(row);
    this.absent.delete(row);
    this.entries[row] = undefined;
  }

  private announce(row: number, event: TrackerEvent['event'], from: string | null, time: number, stays = true): void {
    const change: Change = [this.entries[row]!.key, stays ? this.stateOf(row) : undefined];
    this.emit({ id: randomUUID(), event, ...this.whereabouts(row), from, time }, change);
  }

  private saveIfOlder(row: number, ms: number): void {
    const entry = this.entries[row]!;
    if (this.rows.numbers[this.rows.placeOf(row) + LAST_SEEN]! - entry.saved <= ms) return;
    this.options.aged?.(entry.key, () => (this.entries[row] === entry ? this.stateOf(row) : undefined));
  }

  private placeOf(row: number) {
    return this.places.all[this.rows.numbers[this.rows.placeOf(row) + PLACE]!]!;
  }

  private whereabouts(row: number): Whereabouts {
    const { facts, zone, firstSeen } = this.entries[row]!;
    const { listener, antenna } = this.placeOf(row);
    const lastSeen = this.rows.numbers[this.rows.placeOf(row) + LAST_SEEN]!;
    return { ...facts, zone, reader: listener.reader, ...(antenna !== undefined && { antenna }), firstSeen, lastSeen };
  }

  private stateOf(row: number): SavedTag {
    const { source, vouches, route } = this.placeOf(row).listener;
    const state = { ...this.whereabouts(row), present: !this.absent.has(row), source, route };
    this.entries[row]!.saved = state.lastSeen;
    return vouches ? { ...state, vouched: true } : state;
  }
}
