// The list of what should be seen, at a door or in a count.
import type { Expected } from './entry';
import { loadTable, readTable } from './table';

export type { Expected };

export interface ListOptions {
  quantityColumn?: string;
}

/** Takes all but a workbook. Throws INVALID_INPUT that names the line or the item. */
export const readList = (value: unknown, { quantityColumn }: ListOptions = {}): Expected[] =>
  readTable('expected', value, { quantityColumn }).entries;

export const loadList = async (value: unknown, { quantityColumn }: ListOptions = {}): Promise<Expected[]> =>
  (await loadTable('expected', value, { quantityColumn })).entries;
