// From reads to arrivals and departures. `clock` counts only the time in which the reader listened.
import { EpcTable } from './epc-table';
import { MAX_TAGS, type TagRead, type TagSummary } from './read';
import { Takeover } from './takeover';

export interface PresenceOptions {
  lostAfter: number;
  /** A tag arrives at this read. */
  minReads?: number;
  /** Report `moved` when another antenna takes a tag over. */
  reportMoves?: boolean;
  limit?: number;
}

export interface PresenceEvent extends TagSummary {
  event: 'arrived' | 'left' | 'moved';
  /** For `moved`: the antenna that had the tag. */
  from?: number;
}

// What a read changes is one row of numbers, so that it touches one line of the processor's cache and keeps no object.
const [SEEN_AT, TIME, COUNT, PEAK, RSSI, ANTENNA] = [0, 1, 2, 3, 4, 5];
const SLOT_MS = 25;

export class Presence {
  private readonly table = new EpcTable();
  private readonly firstReads: (TagRead | undefined)[] = [];
  private readonly takeovers: (Takeover | undefined)[] = [];
  private readonly freeRows: number[] = [];
  /** Rows by the slot of time in which they may next be lost. A read leaves them where they are. */
  private readonly due = new Map<number, number[]>();
  private readonly minReads: number;
  /** Tags that have arrived and not left. */
  size = 0;

  constructor(
    private readonly options: PresenceOptions,
    private readonly emit: (event: PresenceEvent) => void,
  ) {
    this.minReads = options.minReads ?? 1;
  }

  /** Gives false for a new tag that does not fit. */
  read(read: TagRead, clock: number): boolean {
    let at = this.table.find(read.epc);
    if (at < 0 && this.table.size >= (this.options.limit ?? MAX_TAGS)) return false;
    if (at < 0) at = this.admit(read, clock);
    const { numbers } = this.table;
    const row = this.table.rowAt(at);
    const rssi = read.rssi ?? NaN;
    numbers[at + SEEN_AT] = clock;
    numbers[at + TIME] = read.time;
    numbers[at + RSSI] = rssi;
    numbers[at + ANTENNA] = read.antenna ?? NaN;
    if (rssi > numbers[at + PEAK]!) numbers[at + PEAK] = rssi;
    const count = ++numbers[at + COUNT]!;
    if (read.tid) this.firstReads[row]!.tid ??= read.tid;

    if (this.options.reportMoves && read.antenna !== undefined) {
      const takeover = (this.takeovers[row] ??= new Takeover(read.antenna));
      const from = takeover.antenna;
      if (takeover.read(read.antenna, read.rssi ?? 0, clock) && count > this.minReads) {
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
    const lost = (row: number) => this.lostAt(row) <= clock;
    for (const [slot, rows] of this.due) if (slot * SLOT_MS <= clock && rows.some(lost)) return true;
    return false;
  }

  /** Reports the tags that are lost by now. */
  expire(clock: number): void {
    for (const [slot, rows] of this.due) {
      if (slot * SLOT_MS > clock) continue;
      this.due.delete(slot);
      for (const row of rows) {
        if (this.lostAt(row) > clock) this.schedule(row, this.lostAt(row));
        else this.release(row);
      }
    }
  }

  snapshot(): TagSummary[] {
    const present = this.firstReads.flatMap((first, row) => (first && this.hasArrived(row) ? this.summary(row) : []));
    return present.sort((a, b) => a.firstSeen - b.firstSeen);
  }

  private lostAt(row: number): number {
    return this.column(row, SEEN_AT) + this.options.lostAfter;
  }

  private hasArrived(row: number): boolean {
    return this.column(row, COUNT) >= this.minReads;
  }

  private schedule(row: number, clock: number): void {
    const slot = Math.ceil(clock / SLOT_MS);
    const rows = this.due.get(slot);
    if (rows) rows.push(row);
    else this.due.set(slot, [row]);
  }

  private admit(read: TagRead, clock: number): number {
    const row = this.freeRows.pop() ?? this.firstReads.length;
    const at = this.table.add(read.epc, row);
    this.table.numbers[at + PEAK] = -Infinity;
    this.firstReads[row] = { ...read };
    this.schedule(row, clock + this.options.lostAfter);
    return at;
  }

  private column(row: number, index: number): number {
    return this.table.numbers[this.table.placeOf(row) + index]!;
  }

  private release(row: number): void {
    const summary = this.hasArrived(row) ? this.summary(row) : undefined;
    this.table.delete(this.firstReads[row]!.epc, row);
    this.firstReads[row] = undefined;
    if (this.options.reportMoves) this.takeovers[row] = undefined;
    this.freeRows.push(row);
    if (!summary) return;
    this.size--;
    this.emit({ ...summary, event: 'left' });
  }

  private summary(row: number): TagSummary {
    const first = this.firstReads[row]!;
    const column = (index: number) => this.column(row, index);
    const [time, rssi, antenna] = [column(TIME), column(RSSI), this.takeovers[row]?.antenna ?? column(ANTENNA)];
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
