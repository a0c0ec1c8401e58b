// The keys of one row, with a header and without one.
import { invalid } from '../errors';
import { epcOfText } from '../identity/plain-text';
import { ascii, check } from '../input';
import { hexOf, identify, isNumeric, keyOf, keyUnderEpc, plain, quantityOf, serialOf } from './cells';
import type { Columns } from './columns';
import type { EntryKey } from './entry';

export interface RowKeys {
  key: EntryKey;
  /** The SSCC of the pallet that the row's goods are on, as in a despatch advice. */
  pallet?: EntryKey;
}

export function keysOfRow(
  cells: unknown[],
  { keys, serial, quantity, quantityFault }: Columns,
  forNames = false,
): RowKeys {
  const first = (columns: number[]) => columns.find((i) => (cells[i] ?? '') !== '');
  const [text, sscc] = [first(keys.text), first(keys.sscc)];
  const [epc, tag, gtin] = [first(keys.epc), first(keys.tag), first(keys.gtin)];
  // A list's tags may have been read without their TIDs, so there a TID is the key only of a row that has no other.
  const tid = forNames || (epc ?? text ?? tag ?? gtin) === undefined ? first(keys.tid) : undefined;
  const hasSerial = serial !== undefined && (cells[serial] ?? '') !== '';
  const isCounted = gtin !== undefined && (quantity !== undefined || quantityFault !== undefined || hasSerial);

  let key: EntryKey | undefined;
  if (epc !== undefined) key = keyUnderEpc(cells[epc]);
  else if (text !== undefined) key = { epc: epcOfText(check('The text', ascii(62), cells[text])) };
  else if (tag !== undefined) key = keyOf(cells[tag]);
  if (tid !== undefined && key && 'epc' in key) key.tid = hexOf('TID', cells[tid]);
  else if (tid !== undefined && !key && !hasSerial && sscc === undefined) key = { tid: hexOf('TID', cells[tid]) };
  if (!key && gtin !== undefined && (sscc === undefined || isCounted)) key = keyOf(cells[gtin]);
  if (!key && sscc !== undefined) return { key: keyOf(cells[sscc]) };
  if (!key) throw invalid('Its EPC or GTIN is empty.');
  if ('quantity' in key && hasSerial) key = { gtin: key.gtin, serial: serialOf(cells[serial]) };
  // An SSCC to the right of an EPC only says where that tag is packed.
  return sscc !== undefined && sscc < (epc ?? text ?? tag ?? Infinity) ? { key, pallet: keyOf(cells[sscc]) } : { key };
}

/** Gives undefined where the table has no quantities. */
export function quantityOfRow(cells: unknown[], columns: Columns, decimalMark?: string): number | undefined {
  const { quantity, quantityFault, names } = columns;
  if (quantityFault) throw invalid(quantityFault);
  if (quantity === undefined) return;
  if ((cells[quantity] ?? '') === '') throw invalid('Its quantity is empty.');
  // An unquoted 1,200 falls into two cells, and so does a name with a comma in front of the quantity.
  if (hasExtraCells(cells, columns) && isNumeric(cells[quantity + 1])) throw tooManyCells(names);
  return quantityOf(cells[quantity], decimalMark);
}

export const hasExtraCells = (cells: unknown[], { names }: Columns) =>
  cells.length > names.length && cells.slice(names.length).some((cell) => cell !== '');

export const tooManyCells = (names: string[]) =>
  invalid(`It has more cells than the header's ${names.length}. Put a cell that holds a separator in quotation marks.`);

/** With no header, each cell has to speak for itself. */
export function keysOfBareRow(cells: unknown[], decimalMark?: string): EntryKey[] {
  const filled = cells.filter((cell) => cell !== '');
  if (cells.length === 1) return [keyOf(cells[0])];
  const found = filled.map(identify);
  const tags = found.flatMap((each) => (each && !('quantity' in each) ? each : []));
  const gtins = found.flatMap((each) => (each && 'quantity' in each ? each : []));
  if (tags.length > 0) return tags;
  if (gtins.length === 0) return [keyOf(filled.map(plain).join(' '))];
  const numbers = filled.filter((cell, i) => !found[i] && isNumeric(cell));
  if (numbers.length === 0 && gtins.length > 1) return gtins;
  if (numbers.length === 0)
    throw invalid('Its GTIN has cells beside it, but no quantity. Give one, or add a header row with "GTIN".');
  if (numbers.length > 1 || gtins.length > 1)
    throw invalid('It has several numbers. Add a header row with "GTIN" and "quantity".');
  return [{ gtin: gtins[0]!.gtin, quantity: quantityOf(numbers[0], decimalMark) }];
}
