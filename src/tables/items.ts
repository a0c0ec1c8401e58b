// Names for tags: the row of a table for each read, by the most specific key that the table has for it.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { invalid } from '../errors';
import { decodeCached } from '../identity/decode';
import { copyOfItem, type Expected, type Item } from './entry';
import { keyMaps, keysOfEntry, keysOfTag, ownKey, type Tagged, type TagKeys } from './lookup';
import { SLICE } from './rows';
import { faultIn, type Table } from './table';

/** Several rows have this key beside their own, so it names none of them. */
const SHARED = -1;

export class ItemTable {
  readonly entries: readonly Expected[];
  /** The place of each key's entry. */
  private readonly own = keyMaps<number>();
  /** The EPC of a row that has a TID, and the identity of a row that has an EPC. */
  private readonly implied = keyMaps<number>();

  private constructor(
    private readonly name: string,
    readonly table: Table,
  ) {
    this.entries = table.entries;
  }

  /** Throws INVALID_INPUT where two rows give one key different names. */
  static of(name: string, table: Table): ItemTable {
    const items = new ItemTable(name, table);
    for (const place of table.entries.keys()) items.index(place);
    return items;
  }

  /** The same, with a turn for other work every few milliseconds. */
  static async inSlices(name: string, table: Table): Promise<ItemTable> {
    const items = new ItemTable(name, table);
    for (const place of table.entries.keys()) {
      items.index(place);
      if ((place + 1) % SLICE === 0) await nextTurn();
    }
    return items;
  }

  /** A copy of the tag's row. */
  itemOf(tag: Tagged): Item | undefined {
    const place = this.placeOfTag(tag.tid, tag.epc);
    if (place !== undefined) return this.itemAt(place);
    const { own, implied } = this;
    if (own.id.size + own.gtin.size + implied.id.size === 0) return;
    const { id, gtin } = keysOfTag(tag, decodeCached);
    return this.itemAt(this.placeOfIdentity(id, gtin));
  }

  /** The cells of the tag's row that are no keys, on one line. */
  labelOf(tag: Tagged): string | undefined {
    const item = this.itemOf(tag);
    const { names = [], keys = {} } = this.table.columns ?? {};
    const keyNames = Object.values<number[]>(keys).flatMap((columns) => columns.map((i) => names[i]));
    const cells = Object.entries(item ?? {}).filter(([name, cell]) => !keyNames.includes(name) && cell !== '');
    return cells.map(([, cell]) => (typeof cell === 'string' ? cell : JSON.stringify(cell))).join(' · ') || undefined;
  }

  /** A copy of the row of what another list's entry stands for. */
  itemOfKeys({ tid, epc, id, gtin }: TagKeys): Item | undefined {
    return this.itemAt(this.placeOfTag(tid, epc) ?? this.placeOfIdentity(id, gtin));
  }

  /** The entries, as a list of what is expected. Throws INVALID_INPUT if their quantities are unclear. */
  list(): readonly Expected[] {
    if (this.table.quantityFault) throw faultIn(this.name, invalid(this.table.quantityFault));
    return this.entries;
  }

  private index(place: number): void {
    const keys = keysOfEntry(this.entries[place]!);
    const [kind, value] = ownKey(keys);
    const earlier = this.own[kind].get(value);
    if (earlier !== undefined) return this.assertSame(earlier, place, kind, value);
    this.own[kind].set(value, place);
    for (const other of ['epc', 'id'] as const) {
      const key = keys[other];
      if (key && other !== kind) this.implied[other].set(key, this.implied[other].has(key) ? SHARED : place);
    }
  }

  private placeOfTag(tid?: string | null, epc = ''): number | undefined {
    return (tid ? this.own.tid.get(tid) : undefined) ?? this.placeOf('epc', epc);
  }

  private placeOfIdentity(id = '', gtin = ''): number | undefined {
    return this.placeOf('id', id) ?? this.own.gtin.get(gtin);
  }

  private placeOf(kind: 'epc' | 'id', key: string): number | undefined {
    const place = this.own[kind].get(key) ?? this.implied[kind].get(key);
    return place === SHARED ? undefined : place;
  }

  private itemAt(place?: number): Item | undefined {
    const item = place === undefined ? undefined : this.entries[place]!.item;
    return item && copyOfItem(item);
  }

  private assertSame(earlier: number, place: number, kind: keyof TagKeys, value: string): void {
    const { entries, lines, unit, columns } = this.table;
    // A stock list has a GTIN once for each place that it is kept in. Its quantities add up, and the first row names it.
    if (kind === 'gtin' && (columns?.quantity !== undefined || columns?.quantityFault)) return;
    if (isDeepStrictEqual(entries[earlier]!.item, entries[place]!.item)) return;
    const fault = `${unit} ${lines[place]}: ${value} is on ${unit} ${lines[earlier]} too, with other cells. Keep one of the two.`;
    throw faultIn(this.name, invalid(fault));
  }
}
