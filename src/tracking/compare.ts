// What was seen, against what should have been: the one comparison, for passes and for counts.
import { copyOfItem, quantityOfEntry, type Expected, type Item } from '../tables/entry';
import { keyMaps, keysOfEntry, keysOfTag, ownKey, type KeyMaps, type Tagged, type TagKeys } from '../tables/lookup';

export interface Comparison<Tag> {
  /** Nothing is missing, and nothing is unexpected. */
  complete: boolean;
  /** In the form of the list. For a GTIN, `quantity` is how many are short. */
  missing: Expected[];
  unexpected: Tag[];
}

/** All are numbers of tags. */
export interface Progress {
  expected: number;
  found: number;
  missing: number;
  unexpected: number;
  complete: boolean;
}

/** An entry of the list, with the tags that met it. */
export type ChecklistRow = Expected & { expected: number; found: number; epcs: string[] };

/** A table of items, which names the entries that have no columns of their own. */
export interface Names {
  itemOfKeys(keys: TagKeys): Item | undefined;
}

/** The entries of one key. The quantities of a GTIN add up, and a tag that is listed twice is one tag. */
interface Line {
  entry: Expected;
  keys: TagKeys;
  wanted: number;
}

interface Index {
  lines: Line[];
  wanted: number;
  own: KeyMaps<Line>;
  /** Lines by a key that they imply: the EPC beside a TID, or the identity of an EPC. */
  implied: KeyMaps<Line[]>;
}

/** A portal compares every pass with the same list, so its index is made once. */
const indexes = new WeakMap<readonly Expected[], Index>();

function indexOf(list: readonly Expected[]): Index {
  const index: Index = { lines: [], wanted: 0, own: keyMaps(), implied: keyMaps() };
  for (const entry of list) {
    const keys = keysOfEntry(entry);
    const [kind, value] = ownKey(keys);
    const known = index.own[kind].get(value);
    if (known && kind !== 'gtin') continue;
    const line = known ?? { entry, keys, wanted: 0 };
    line.wanted += quantityOfEntry(entry);
    index.wanted += quantityOfEntry(entry);
    if (known) continue;
    index.lines.push(line);
    index.own[kind].set(value, line);
    for (const other of ['epc', 'id'] as const) {
      const key = keys[other];
      if (!key || other === kind) continue;
      if (!index.implied[other].get(key)?.push(line)) index.implied[other].set(key, [line]);
    }
  }
  indexes.set(list, index);
  return index;
}

/** Ticks tags off a list as they come. The list must not change afterwards. */
export class Checklist<Tag extends Tagged & { item?: Item }> {
  private readonly index: Index;
  private readonly met = new Map<Line, string[]>();
  private readonly unexpected: Tag[] = [];
  private found = 0;

  constructor(
    list: readonly Expected[],
    private readonly names?: Names,
  ) {
    this.index = indexes.get(list) ?? indexOf(list);
  }

  get progress(): Progress {
    const { found, index, unexpected } = this;
    const missing = index.wanted - found;
    const complete = missing === 0 && unexpected.length === 0;
    return { expected: index.wanted, found, missing, unexpected: unexpected.length, complete };
  }

  /**
   * Call it once for each tag. Gives the entry that the tag meets, which is the list's own and not for a flow, or
   * undefined for an unexpected tag. The tag's `item` gains the list's columns.
   */
  add(tag: Tag): Readonly<Expected> | undefined {
    const { own } = this.index;
    const keys = keysOfTag(tag);
    const { tid = '', epc = '', id = '', gtin = '' } = keys;
    const exact = [own.tid.get(tid), own.epc.get(epc)].filter(this.isOpen);
    if (exact.length === 0) exact.push(...this.byImpliedKey(keys));
    const named = [...exact, own.id.get(id)].filter(this.isOpen);
    const counted = own.gtin.get(gtin);
    // A tag that the list names by itself does not count towards a quantity too.
    const lines = named.length > 0 ? named : [counted].filter(this.isOpen);
    for (const line of lines) if (!this.met.get(line)?.push(tag.epc)) this.met.set(line, [tag.epc]);
    this.found += lines.length;
    if (lines.length === 0) this.unexpected.push(tag);
    const item = (lines[0] ?? own.epc.get(epc) ?? own.id.get(id) ?? counted)?.entry.item;
    if (item) tag.item = { ...copyOfItem(item), ...tag.item };
    return lines[0]?.entry;
  }

  result(): Comparison<Tag> {
    const open = this.index.lines.filter(this.isOpen);
    const short = (line: Line) => line.wanted - this.countOf(line);
    const missing = [
      ...open.filter(({ entry }) => !('quantity' in entry)).map((line) => this.copyOf(line, 1)),
      ...open.filter(({ entry }) => 'quantity' in entry).map((line) => this.copyOf(line, short(line))),
    ];
    return { complete: this.progress.complete, missing, unexpected: [...this.unexpected] };
  }

  /** In the order of the list. */
  rows(): ChecklistRow[] {
    return this.index.lines.map((line) => {
      const epcs = [...(this.met.get(line) ?? [])];
      return Object.assign(this.copyOf(line, line.wanted), { expected: line.wanted, found: epcs.length, epcs });
    });
  }

  private readonly countOf = (line: Line) => this.met.get(line)?.length ?? 0;

  private readonly isOpen = (line?: Line): line is Line => line !== undefined && this.countOf(line) < line.wanted;

  private byImpliedKey({ tid, epc = '', id = '' }: TagKeys): Line[] {
    const { implied } = this.index;
    // Blank tags share an EPC, which then says nothing of a tag whose TID is another one.
    const fits = (line: Line, _: number, all: Line[]) =>
      this.isOpen(line) && (!tid || !line.keys.tid || all.length === 1);
    const line = implied.epc.get(epc)?.find(fits) ?? implied.id.get(id)?.find(fits);
    return line ? [line] : [];
  }

  private copyOf({ entry, keys }: Line, quantity: number): Expected {
    const copy = 'quantity' in entry ? { ...entry, quantity } : { ...entry };
    const named = this.names?.itemOfKeys(keys);
    if (entry.item ?? named) copy.item = { ...(entry.item && copyOfItem(entry.item)), ...named };
    return copy;
  }
}

export function compare<Tag extends Tagged & { item?: Item }>(
  tags: Iterable<Tag>,
  expected: readonly Expected[],
  names?: Names,
): Comparison<Tag> {
  const checklist = new Checklist<Tag>(expected, names);
  for (const tag of tags) checklist.add(tag);
  return checklist.result();
}
