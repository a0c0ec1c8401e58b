// From reads to arrivals and departures. `clock` counts only the time in which the reader listened.
import { Agenda } from './agenda';
import { PRESENCE_DEFAULTS, type TagRead, type TagSummary } from './read';
import { FULL, TagRows } from './tag-rows';
import { Takeovers } from './takeover';

export interface PresenceOptions {
  lostAfter?: number;
  /** A tag arrives at this read. */
  minReads?: number;
  /** Report `moved` when another antenna takes a tag over. */
  reportMoves?: boolean;
}

export interface PresenceEvent extends TagSummary {
  event: 'arrived' | 'left' | 'moved';
  /** For `moved`: the antenna that had the tag. */
  from?: number;
}

// What a read changes is one row of numbers, so that it touches one line of the processor's cache and keeps no object.
const [SEEN_AT, TIME, COUNT, PEAK, RSSI, ANTENNA] = [0, 1, 2, 3, 4, 5];
/** `lostAfter` is cut into this many slots. */
const SLOTS = 80;

export class Presence {
  private readonly table = new TagRows();
  private readonly firstReads: (TagRead | undefined)[] = [];
  private readonly takeovers = new Takeovers();
  /** When each row may next be lost. A read leaves it where it is. */
  private readonly due: Agenda;
  private readonly minReads: number;
  private readonly lostAfter: number;
  /** Tags that have arrived and not left. */
  size = 0;

  constructor(
    private readonly options: PresenceOptions,
    private readonly emit: (event: PresenceEvent) => void,
  ) {
    this.lostAfter = options.lostAfter ?? PRESENCE_DEFAULTS.lostAfter;
    this.due = new Agenda(Math.ceil(this.lostAfter / SLOTS));
    this.minReads = options.minReads ?? 1;
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead, clock: number): boolean {
    const at = this.table.locate(read);
    if (at < 0) return at !== FULL;
    const { numbers } = this.table;
    const row = this.table.rowAt(at);
    if (numbers[at + COUNT] === 0) this.admit(at, row, read, clock);
    const rssi = read.rssi ?? NaN;
    numbers[at + SEEN_AT] = clock;
    numbers[at + TIME] = read.time;
    numbers[at + RSSI] = rssi;
    numbers[at + ANTENNA] = read.antenna ?? NaN;
    if (rssi > numbers[at + PEAK]!) numbers[at + PEAK] = rssi;
    const count = ++numbers[at + COUNT]!;
    if (read.tid) this.firstReads[row]!.tid ??= read.tid;

    if (this.options.reportMoves && read.antenna !== undefined) {
      const from = this.takeovers.holderOf(row);
      if (from === undefined) this.takeovers.begin(row, read.antenna, clock);
      if (this.takeovers.read(row, read.antenna, read.rssi ?? 0, clock) && count > this.minReads) {
        this.emit({ ...this.summary(row), event: 'moved', from });
      }
    }
    if (count === this.minReads) {
      this.size++;
      this.emit({ ...this.summary(row), event: 'arrived' });
    }
    return true;
  }

  /** Whether a tag would be lost if the clock stood at `clock`. */
  hasOverdue(clock: number): boolean {
    return this.due.some(clock, (row) => this.lostAt(row) <= clock);
  }

  /** Reports the tags that are lost by now. */
  expire(clock: number): void {
    this.due.take(clock, (row) => (this.lostAt(row) > clock ? this.due.add(row, this.lostAt(row)) : this.release(row)));
  }

  snapshot(): TagSummary[] {
    const present = this.firstReads.flatMap((first, row) => (first && this.hasArrived(row) ? this.summary(row) : []));
    return present.sort((a, b) => a.firstSeen - b.firstSeen);
  }

  private lostAt(row: number): number {
    return this.column(row, SEEN_AT) + this.lostAfter;
  }

  private hasArrived(row: number): boolean {
    return this.column(row, COUNT) >= this.minReads;
  }

  private admit(at: number, row: number, read: TagRead, clock: number): void {
    this.table.numbers[at + PEAK] = -Infinity;
    this.firstReads[row] = { ...read };
    this.due.add(row, clock + this.lostAfter);
  }

  private column(row: number, index: number): number {
    return this.table.numbers[this.table.placeOf(row) + index]!;
  }

  private release(row: number): void {
    const summary = this.hasArrived(row) ? this.summary(row) : undefined;
    this.table.remove(row);
    this.firstReads[row] = undefined;
    if (this.options.reportMoves) this.takeovers.forget(row);
    if (!summary) return;
    this.size--;
    this.emit({ ...summary, event: 'left' });
  }

  private summary(row: number): TagSummary {
    const first = this.firstReads[row]!;
    const column = (index: number) => this.column(row, index);
    const [time, rssi, antenna] = [column(TIME), column(RSSI), this.takeovers.holderOf(row) ?? column(ANTENNA)];
    return {
      ...first,
      time,
      ...(!Number.isNaN(antenna) && { antenna }),
      ...(!Number.isNaN(rssi) && { rssi, rssiRaw: Math.round(rssi * 10) }),
      count: column(COUNT),
      firstSeen: first.time,
      lastSeen: time,
      ...(column(PEAK) > -Infinity && { peakRssi: column(PEAK) }),
    };
  }
}
