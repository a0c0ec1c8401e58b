// From the reads of many readers to the zone of each tag. Its owner passes the clock in, and calls `expire` often.
import { randomUUID } from 'node:crypto';
import { Agenda } from '../agenda';
import { MAX_TAGS, TRACKER_DEFAULTS, type TagRead, type TagSummary } from '../read';
import { FULL } from '../tag-rows';
import { FADE_MS } from '../takeover';
import type { Listener } from './listener';
import { Places } from './places';
import {
  ABSENT,
  LAST_AT,
  LAST_PLACE,
  LAST_SEEN,
  OVERDUE,
  PLACE,
  PRESENT,
  Roster,
  SEEN_AT,
  STATE,
  type Entry,
} from './roster';
import { factsOf, type SavedTag, type TagFacts, type TrackedTag, type TrackerEvent } from './tracked';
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
  private readonly roster: Roster;
  private readonly places: Places;
  private readonly lostAfter: number;
  private due: Agenda;

  constructor(
    private readonly options: TrackerOptions,
    private readonly emit: (event: TrackerEvent, change: Change) => void,
  ) {
    this.lostAfter = options.lostAfter ?? TRACKER_DEFAULTS.lostAfter;
    this.places = new Places(options.zones ?? [], this.lostAfter);
    this.roster = new Roster(this.places);
    this.due = this.newAgenda();
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead & Partial<TagSummary>, now: number): boolean {
    const { places } = this;
    const { rows, takeovers } = this.roster;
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
    const entry = arrives ? this.admit(row, read, place, now) : this.roster.entries[row]!;
    // An entry of a list stands for those of its reads that have not faded.
    const { count = 1, firstSeen = 0, lastSeen } = read;
    const reads = count * Math.min(1, FADE_MS / Math.max(1, (lastSeen ?? 0) - firstSeen));
    takeovers.read(row, place, read.rssi ?? FLAT_RSSI, now, reads);
    const holder = takeovers.holderOf(row)!;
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
    const stale = this.places.listeners.filter((listener) => listener.isMissed(now) && hasZone(listener));
    return [...new Set(stale.map(({ reader }) => reader))];
  }

  /** Reports the tags that have left by now. */
  expire(now: number): void {
    this.places.now = now;
    this.due.take(now, (row) => {
      const [{ numbers }, at] = [this.roster.rows, this.roster.rows.placeOf(row)];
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
    return this.roster.snapshot(now);
  }

  /** Takes up a tag as it was saved, with no event. It leaves if its reader listens and does not hear it. */
  restore(key: string, saved: SavedTag, now: number): void {
    const { places } = this;
    const { rows } = this.roster;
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
    this.roster.takeovers.begin(row, place, -Infinity);
    this.roster.entries[row] = {
      key,
      facts: factsOf(saved),
      zone: saved.zone,
      firstSeen: saved.firstSeen,
      saved: saved.lastSeen,
    };
    if (saved.present) this.count(row, now);
    else this.roster.absent.add(row);
  }

  /** Calls `aged` for every tag that has been heard since it was saved. */
  saveAll(): void {
    for (const row of this.roster.known) this.saveIfOlder(row, 0);
  }

  /** Forgets every tag, with no event. */
  reset(): void {
    for (const row of this.roster.known) this.roster.forget(row);
    this.due = this.newAgenda();
    this.size = 0;
    for (const listener of this.places.listeners) listener.excuse();
  }

  private newAgenda(): Agenda {
    return new Agenda(Math.ceil(this.lostAfter / SLOTS));
  }

  private admit(row: number, read: TagRead, place: number, now: number): Entry {
    const known = this.roster.entries[row];
    const key = known?.key ?? `${read.epc} ${read.tid ?? ''}`;
    const facts = known ? { ...known.facts, ...factsOf(read) } : factsOf(read);
    this.roster.takeovers.begin(row, place, now);
    this.roster.absent.delete(row);
    this.count(row, now);
    return (this.roster.entries[row] = { key, facts, zone: '', firstSeen: read.time, saved: 0 });
  }

  private count(row: number, now: number): void {
    this.size++;
    this.due.add(row, now + this.lostAfter);
  }

  private leave(row: number): void {
    const { facts, zone } = this.roster.entries[row]!;
    const stays = this.options.remembers?.(facts) ?? false;
    this.size--;
    this.roster.absent.add(row);
    this.roster.rows.numbers[this.roster.rows.placeOf(row) + STATE] = ABSENT;
    this.announce(row, 'left', zone, Date.now(), stays);
    if (!stays) this.roster.forget(row);
  }

  /** A tag that is there counts for more than one that has left. */
  private makeRoom(): void {
    const [oldest] = this.roster.absent;
    if (oldest === undefined) return;
    this.options.aged?.(this.roster.entries[oldest]!.key, () => undefined);
    this.roster.forget(oldest);
  }

  private announce(row: number, event: TrackerEvent['event'], from: string | null, time: number, stays = true): void {
    const change: Change = [this.roster.entries[row]!.key, stays ? this.roster.takeState(row) : undefined];
    this.emit(Object.assign({ id: randomUUID(), event }, this.roster.whereabouts(row), { from, time }), change);
  }

  private saveIfOlder(row: number, ms: number): void {
    const entry = this.roster.entries[row]!;
    if (this.roster.unsavedMs(row) <= ms) return;
    this.options.aged?.(entry.key, () => (this.roster.entries[row] === entry ? this.roster.takeState(row) : undefined));
  }
}
