// The list of what should go through a door, as people have it: an array, or text from a spreadsheet.
import { CaenError, invalid } from '../errors';
import { decodeEpc, uriBody } from '../identity/decode';
import { encodeEpc, gtin14, parseUri } from '../identity/encode';
import { assertCheckDigit } from '../identity/keys';
import { roomiest } from '../identity/schemes';
import { check, hexDigits, integer, isBlank, isRecord, tagId, type Input } from '../input';
import { rowsOf, textOfBytes } from './table-text';

/** One tag, or a number of tags of a GTIN. */
export type Expected =
  | { epc: string }
  | { uri: string }
  | { sscc: string }
  | { gtin: string; serial: string }
  | { gtin: string; quantity: number };

const COLUMNS = {
  id: /\b(epc|uri|urn|sscc|tag|rfid)\b/i,
  gtin: /\b(gtin|ean|upc|barcode)(\b|\d)/i,
  serial: /\b(serial|seriale)\b/i,
  quantity: /^(?!.*\b(per|unit)\b).*\b(qty|quant|q\.?t|count\b|pcs|pieces|pezzi|cases|menge|anzahl)/i,
};
type Columns = Record<keyof typeof COLUMNS, number>;

const COUNTED = /^(\d{8,14})(?:\s*[x×*:=]\s*|\s+)(\d{1,6})$/i;
const count = integer(0, 1_000_000);
const quantityOf = (value: unknown) =>
  isBlank(value)
    ? 1
    : check('the quantity', count, typeof value === 'string' ? value.replace(/[.,]0{1,2}$/, '') : value);

function byGtin(value: unknown, quantity?: unknown, serial?: unknown): Expected {
  const digits = gtin14(value);
  // A spreadsheet drops leading zeros, and the check digit shows whether that is all that happened.
  const gtin = /^\d{7,13}$/.test(digits) ? digits.padStart(14, '0') : digits;
  if (!/^\d{14}$/.test(gtin)) throw invalid(`${JSON.stringify(value)} is not a GTIN.`);
  assertCheckDigit('The GTIN', gtin);
  return isBlank(serial) ? { gtin, quantity: quantityOf(quantity) } : { gtin, serial: String(serial).trim() };
}

function bySscc(value: string): Expected {
  const sscc = value.padStart(18, '0');
  assertCheckDigit('The SSCC', sscc);
  return { sscc };
}

function byUri(uri: string): Expected {
  if (/^urn:epc:tag:/i.test(uri)) return { uri: decodeEpc(encodeEpc(uri))!.uri };
  const { scheme, fields } = parseUri(uri);
  encodeEpc(uri, { scheme: roomiest(scheme).name });
  return { uri: `urn:epc:id:${scheme.family}:${uriBody(fields)}` };
}

/** Gives undefined for text that is not meant as an identifier, such as a description or a quantity. */
function identify(typed: string): Expected | undefined {
  // Under a barcode the digits of a key are printed in groups.
  const joined = typed.replace(/[ -]/g, '');
  const grouped = /^(\(0[01]\))?(\d{12,14}|\d{18})$/.test(joined) && !COUNTED.test(typed);
  const text = grouped ? joined : typed;
  if (/^urn:/i.test(text)) return byUri(text);
  if (/^\d[.,]\d+E\+\d+$/i.test(text))
    throw invalid(`${text} was rounded by the spreadsheet. Format the column as text.`);
  const [, gtin, serial] =
    /^\(01\) ?(\d{14})(?: ?\(21\) ?(.+))?$/.exec(text) ?? /^(\d{7,14})(?:[.,]0+)?$/.exec(text) ?? [];
  if (gtin) return byGtin(gtin, undefined, serial);
  const [, sscc] = /^(?:\(00\) ?)?(\d{17,18})$/.exec(text) ?? /^00(\d{18})$/.exec(text) ?? [];
  if (sscc) return bySscc(sscc);
  const [, counted, quantity] = COUNTED.exec(text) ?? [];
  if (counted) return byGtin(counted, quantity);
  const digits = hexDigits.parse(text) ?? '';
  if (digits.length >= 16 || (digits.length >= 8 && /[A-F]|^0x/i.test(text)))
    return { epc: check('An EPC', tagId, text) };
  if (/[\da-f]{10}/i.test(text) && !/\s/.test(text))
    throw invalid(`${JSON.stringify(text)} is no EPC, URI, GTIN or SSCC.`);
}

function required(value: unknown): Expected {
  if (typeof value === 'number') return byGtin(value);
  const found = typeof value === 'string' ? identify(value.trim()) : { epc: check('An EPC', tagId, value) };
  if (!found) throw invalid(`${JSON.stringify(value)} is no EPC, URI, GTIN or SSCC.`);
  return found;
}

function fromRecord(given: Record<string, unknown>): Expected {
  const item = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.trim().toLowerCase(), value]));
  if (!isBlank(item.epc) && !/^urn:/i.test(String(item.epc))) return { epc: check('epc', tagId, item.epc) };
  const id = [item.epc, item.uri, item.taguri, item.sscc].find((value) => !isBlank(value));
  if (id !== undefined) return required(id);
  if (isBlank(item.gtin)) throw invalid('It has no epc, uri, sscc or gtin.');
  return byGtin(item.gtin, item.quantity ?? item.qty ?? item.count, item.serial);
}

function fromCells(cells: string[], columns?: Columns): Expected[] {
  if (columns) {
    const key = cells[columns.id] || cells[columns.gtin];
    if (!key) throw invalid('Its EPC or GTIN is empty.');
    const found = required(key);
    if (!('quantity' in found)) return [found];
    if (columns.quantity >= 0 && !cells[columns.quantity] && !cells[columns.serial])
      throw invalid('Its quantity is empty.');
    if (columns.quantity >= 0 || columns.serial >= 0)
      return [byGtin(found.gtin, cells[columns.quantity], cells[columns.serial])];
  }
  const found = cells.map(identify);
  const tags = found.flatMap((each) => (each && !('quantity' in each) ? each : []));
  const gtins = found.flatMap((each) => (each && 'quantity' in each ? each : []));
  if (tags.length > 0) return tags;
  const numbers = cells.filter((cell, i) => !found[i] && /^[+-]?\d[\d.,' ]*$/.test(cell));
  if (gtins.length === 0 || gtins.length === cells.length) return gtins;
  if (numbers.length === 0) {
    if (columns || gtins.length > 1) return gtins;
    throw invalid('Its GTIN has cells beside it, but no quantity. Give one, or add a header row with "GTIN".');
  }
  if (numbers.length > 1 || gtins.length > 1)
    throw invalid('It has several numbers. Add a header row with "GTIN" and "quantity".');
  return [byGtin(gtins[0]!.gtin, numbers[0])];
}

function at<T>(place: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof CaenError ? invalid(`expected, ${place}: ${error.message}`) : error;
  }
}

function headerOf(cells: string[]): Columns | undefined {
  const find = (pattern: RegExp) => cells.findIndex((cell) => pattern.test(cell.replaceAll('_', ' ')));
  const columns = Object.fromEntries(
    Object.entries(COLUMNS).map(([name, pattern]) => [name, find(pattern)]),
  ) as Columns;
  const isHeader = (columns.id >= 0 || columns.gtin >= 0) && !cells.some((cell) => /\d{7}|^urn:/i.test(cell));
  return isHeader ? columns : undefined;
}

/** A comment, or the row of totals under a table. */
const isNote = (cells: string[]) =>
  cells[0]!.startsWith('# ') || /^(grand total|totale?s?|sum|somma):?$/i.test(cells.find((cell) => cell !== '')!);

function fromText(text: string): Expected[] {
  const items: Expected[] = [];
  let columns: Columns | undefined;
  const rows = rowsOf(text);
  const firstHeader = rows.findIndex((row) => headerOf(row.cells));
  for (const [i, { line, cells }] of rows.entries()) {
    const header = headerOf(cells);
    // Above a header, a title may hold an order number. Elsewhere that many digits could be a mistyped key.
    const isTitle =
      i < firstHeader
        ? !cells.some((cell) => /^(urn:|[\da-f]{12})/i.test(cell))
        : items.length === 0 && !columns && !/(\d\D*){7}|[\da-f]{8}|urn:/i.test(cells.join(' '));
    if (header) columns = header;
    else if (!isTitle && !isNote(cells)) {
      const found = at(`line ${line}`, () => fromCells(cells, columns));
      if (found.length === 0) at(`line ${line}`, () => required(cells.join(' ')));
      items.push(...found);
    }
  }
  if (items.length === 0) throw invalid('expected holds no EPC, URI, GTIN or SSCC.');
  return items;
}

function fromItem(item: unknown): Expected[] {
  if (isRecord(item)) return [fromRecord(item)];
  if (!Array.isArray(item) || (item.length > 4 && item.every((byte) => typeof byte === 'number' && byte < 256)))
    return [required(item)];
  const found = fromCells(item.map((cell) => String(cell).trim()));
  return found.length > 0 ? found : [required(item.join(' '))];
}

function parse(value: unknown): Expected[] | undefined {
  if (value instanceof Uint8Array) return parse(textOfBytes(value));
  if (Array.isArray(value)) return value.flatMap((item, i) => at(`item ${i + 1}`, () => fromItem(item)));
  if (typeof value !== 'string') return;
  if (!/^\s*\[/.test(value)) return fromText(value);
  try {
    return parse(JSON.parse(value));
  } catch (error) {
    throw error instanceof SyntaxError ? invalid(`expected starts like JSON, but is not: ${error.message}`) : error;
  }
}

/** It throws INVALID_INPUT that names the line or the item. */
export const expectedList: Input<Expected[]> = {
  kind: 'other',
  needs: 'an array, or text with an EPC, a URI, an SSCC or a GTIN and its quantity on each line',
  parse,
};
