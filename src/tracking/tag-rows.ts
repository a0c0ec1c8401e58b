// Gives each tag a row number and six numbers, for all that follow many tags: presence, passes and zones.
import { EpcTable } from './epc-table';
import { MAX_TAGS, type TagRead } from './read';
import { TagKeys } from './tag-keys';

/** In place of a place: the read could be of several known tags, or it is of a new tag that does not fit. */
export const [AMBIGUOUS, FULL] = [-1, -2];

export class TagRows {
  private readonly table = new EpcTable();
  private readonly keys = new TagKeys();
  private readonly keyOfRow: string[] = [];
  private readonly freeRows: number[] = [];

  /** A tag's numbers begin at its place. They are 0 for a new tag. */
  get numbers(): Float64Array {
    return this.table.numbers;
  }

  get size(): number {
    return this.table.size;
  }

  /** Gives the place of a read's tag, which holds until a tag is added or removed. A new tag gets a row. */
  locate(read: Pick<TagRead, 'epc' | 'tid'>): number {
    const key = this.keys.admit(read);
    if (key === undefined) return AMBIGUOUS;
    const place = this.table.find(key);
    if (place >= 0) return place;
    if (this.size >= MAX_TAGS) {
      this.keys.release(key);
      return FULL;
    }
    const row = this.freeRows.pop() ?? this.keyOfRow.length;
    this.keyOfRow[row] = key;
    return this.table.add(key, row);
  }

  rowAt(place: number): number {
    return this.table.rowAt(place);
  }

  placeOf(row: number): number {
    return this.table.placeOf(row);
  }

  /** It may have come with a later read than the first. */
  tidOf(row: number): string | undefined {
    return this.keys.tidOf(this.keyOfRow[row]!);
  }

  remove(row: number): void {
    const key = this.keyOfRow[row]!;
    this.table.delete(key, row);
    this.keys.release(key);
    this.freeRows.push(row);
  }
}
