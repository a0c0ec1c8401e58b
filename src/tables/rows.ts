// The form that text, workbooks and arrays have in common before their columns are chosen.
import { invalid } from '../errors';

export interface Row {
  /** Its line in the text, its row in the sheet or its place in the array, from 1. */
  line: number;
  /** Text is trimmed, and an empty cell is ''. A workbook and JSON have numbers too. */
  cells: unknown[];
}

export interface Sheet {
  /** Those with nothing in them are left out. */
  rows: Row[];
  /** What a user calls one row of it. */
  unit: 'line' | 'row' | 'item';
  /** Where the separator of the cells gives it away. */
  decimalMark?: string;
  /** That of a workbook's sheet. */
  name?: string;
}

export const MAX_ROWS = 250_000;
export const MAX_BYTES = 64_000_000;
/** How many entries are handled before other work has its turn. */
export const SLICE = 2000;

const tooLarge = (what: string) =>
  invalid(`it has more than ${what}, which is the limit. Split it, or leave columns out.`);

export function assertRows(count: number): void {
  if (count > MAX_ROWS) throw tooLarge(`${MAX_ROWS.toLocaleString('en-US')} rows`);
}

export function assertBytes(count: number, max = MAX_BYTES): void {
  if (count > max) throw tooLarge(`${max / 1e6} MB of data`);
}

export function cleanCell(cell: unknown): unknown {
  if (typeof cell !== 'string') return cell ?? '';
  if (/^[ -~]*$/.test(cell)) return cell.trim();
  // A Mac writes é as e and an accent, and text from a web page brings characters that cannot be seen.
  return cell
    .normalize('NFC')
    .replace(/[\ufeff\u200b]/g, '')
    .replaceAll('\u00a0', ' ')
    .trim();
}

export const hasContent = ({ cells }: Row) => cells.some((cell) => cell !== '');
