// A count as flat rows, for a table or a CSV file.
import type { Item } from '../tables/entry';
import { nameIn } from '../tables/name';
import type { ChecklistRow } from './compare';
import type { TagSummary } from './read';

export interface CountRow {
  status: 'missing' | 'short' | 'unexpected' | 'found';
  name: string;
  /** The GS1 element string, or else the URI, the EPC or the TID. */
  identifier: string;
  expected: number;
  found: number;
}

/** What needs attention comes first. */
const ORDER = ['missing', 'short', 'unexpected', 'found'];

/** A spreadsheet runs a cell that begins like a formula, and takes digits for a number that it may round. */
export const asText = (cell: string) => (/^\s*[=+\-@]|^[\t\r]|^\d{12,}$|^\d+E\d+$/i.test(cell) ? `'${cell}` : cell);

function identifierOf(entry: ChecklistRow): string {
  if ('gtin' in entry) return `(01)${entry.gtin}${'serial' in entry ? `(21)${entry.serial}` : ''}`;
  if ('sscc' in entry) return `(00)${entry.sscc}`;
  return 'epc' in entry ? entry.epc : 'uri' in entry ? entry.uri : 'tid' in entry ? entry.tid : entry.elementString;
}

function rowOf(
  status: CountRow['status'],
  item: Item | undefined,
  identifier: string,
  expected: number,
  found: number,
) {
  return { status, name: asText(nameIn(item) ?? ''), identifier: asText(identifier), expected, found };
}

/** `others` are the tags that met no entry. */
export function countRows(
  entries: ChecklistRow[],
  others: TagSummary[],
  statusOfOthers: CountRow['status'],
): CountRow[] {
  const statusOf = ({ expected, found }: ChecklistRow) =>
    found >= expected ? 'found' : found > 0 ? 'short' : 'missing';
  const rows = [
    ...entries.map((entry) => rowOf(statusOf(entry), entry.item, identifierOf(entry), entry.expected, entry.found)),
    ...others.map(({ item, gs1, text, epc }) => rowOf(statusOfOthers, item, gs1?.elementString ?? text ?? epc, 0, 1)),
  ];
  return rows.sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
}
