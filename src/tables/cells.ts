// What one cell says: an identifier in any of its spellings, or a quantity.
import { invalid } from '../errors';
import { decodeEpc } from '../identity/decode';
import { encodeEpc, gtin14 } from '../identity/encode';
import { elementString, mainKey, parseGs1Text, quoted } from '../identity/gs1-text';
import { assertCheckDigit, checkDigit, fieldsOf, ownElements } from '../identity/keys';
import { roomiest } from '../identity/schemes';
import { parseUri, uriBody } from '../identity/uri';
import { check, hexDigits, integer, isBlank, tagId } from '../input';
import type { EntryKey } from './entry';

const COUNTED = /^(\d{8,14})(?:\s*[x×*:=]\s*|\s+)(\d{1,6})$/i;
const count = integer(0, 1_000_000);

/** Full-width digits and no-break spaces become the usual ones. */
export function plain(cell: unknown): string {
  const text = typeof cell === 'string' ? cell : (JSON.stringify(cell) ?? '');
  return /^[ -~]*$/.test(text) ? text : text.normalize('NFKC').trim();
}

export const isNumeric = (cell: unknown) => /^[+-]?\d[\d.,'’ ]*$/.test(plain(cell));

/** Whether it is meant as an identifier, rightly typed or not. A header and a title have no such cell. */
export const looksLikeKey = (cell: unknown) =>
  /^(urn:|https?:.*\/(0[01]|25[35]|41\d|80\d\d)\/\d{8}|\][A-Za-z]\d|\(\d{2,4}\) ?\d|0x[\da-f]|\d[.,]\d+E\+|(?=.*\d)(?!\d{4}-\d\d-\d\d )([\da-f][ :-]?){12}|(?=.*\d)[\da-f]{8}$)/i.test(
    plain(cell),
  );

/** 1,200 can only be twelve hundred, since a quantity is whole. 1,000 may be one, with three decimals. */
export function quantityOf(cell: unknown, decimalMark?: string): number {
  if (typeof cell !== 'string') return check('the quantity', count, cell);
  const text = plain(cell);
  const [, units, mark, decimals] = /^([1-9]\d{0,2})([.,])(\d{3})$/.exec(text) ?? [];
  if (decimals === '000' || (decimals && mark === decimalMark)) {
    const readings = `${Number(`${units}.${decimals}`)} or ${units}${decimals}`;
    throw invalid(`the quantity must be written without a separator: ${quoted(text)} may mean ${readings}.`);
  }
  const grouped = /^([1-9]\d{0,2}([.,'’ ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,]0+)?$/.exec(text)?.[1];
  return check('the quantity', count, grouped?.replace(/\D/g, '') ?? text.replace(/(?<=\d)[.,]0+$/, ''));
}

function assertNotRounded(cell: unknown): void {
  const isRounded = typeof cell === 'number' ? cell >= 1e15 : /^\d([.,]\d+)?E\+\d+$/i.test(plain(cell));
  if (isRounded) throw invalid(`${plain(cell)} was rounded by the spreadsheet. Format the column as text.`);
}

export function serialOf(cell: unknown): string {
  assertNotRounded(cell);
  return plain(cell);
}

function byGtin(value: unknown, quantity = 1): EntryKey {
  const digits = gtin14(value);
  // A spreadsheet drops leading zeros, and the check digit shows whether that is all that happened.
  const gtin = /^\d{7,13}$/.test(digits) ? digits.padStart(14, '0') : digits;
  if (!/^\d{14}$/.test(gtin)) throw invalid(`${JSON.stringify(value)} is not a GTIN.`);
  assertCheckDigit('The GTIN', gtin);
  return { gtin, quantity };
}

function bySscc(value: string): EntryKey {
  const sscc = value.padStart(18, '0');
  assertCheckDigit('The SSCC', sscc);
  return { sscc };
}

function byUri(uri: string): EntryKey {
  if (/^urn:epc:tag:/i.test(uri)) return { uri: decodeEpc(encodeEpc(uri))!.uri! };
  const [, raw] = /^urn:epc:raw:\d+(?:\.x[\da-f]{2})?\.x([\da-f]+)$/i.exec(uri) ?? [];
  if (raw) return { epc: check('An EPC', tagId, raw) };
  // The commonest kind is valid as it stands: its prefix and reference have 13 digits in all.
  if (/^urn:epc:id:sgtin:(?=[\d.]{14}\.)\d{6,12}\.\d{1,7}\.\w{1,20}$/.test(uri)) return { uri };
  const { scheme, fields } = parseUri(uri);
  encodeEpc(uri, { scheme: roomiest(scheme).name });
  return { uri: `urn:epc:id:${scheme.family}:${uriBody(fields)}` };
}

function byLabel(text: string): EntryKey | undefined {
  // A link to a picture or a web shop is a cell like any other.
  const elements = /^https?:(?!.*\/\d{2,4}\/\d{8})/i.test(text) ? undefined : parseGs1Text(text)?.elements;
  if (!elements) return;
  const { key, value, serial } = mainKey(elements);
  if (key.name === 'sscc') return bySscc(value);
  if (key.name === 'gtin') {
    const pieces = elements.find(([ai]) => ai === '30' || ai === '37')?.[1];
    const counted = byGtin(value, quantityOf(pieces ?? 1));
    return serial === undefined ? counted : { gtin: value, serial };
  }
  // This checks the key's length and its check digit.
  fieldsOf(key, value, 0);
  return { elementString: elementString(ownElements(key, value, serial)) };
}

/** Gives undefined for a cell that is not meant as an identifier, such as a description or a quantity. */
export function identify(cell: unknown): EntryKey | undefined {
  if (typeof cell === 'string' && /^(?=.*[A-F])([\dA-F]{4}){4,32}$/.test(cell)) return { epc: cell };
  assertNotRounded(cell);
  const typed = plain(cell);
  if (/^urn:/i.test(typed)) return byUri(typed);
  const labelled = /^(\(\d{2,4}\)\s*\d|\][A-Za-z]\d|https?:)/i.test(typed) || typed.includes('\u001d');
  if (labelled) return byLabel(typed);
  // Under a barcode the digits of a key are printed in groups.
  const joined = typed.replace(/[ -]/g, '');
  const text = /^(\d{12,14}|\d{18})$/.test(joined) && !COUNTED.test(typed) ? joined : typed;
  const [, gtin] = /^(\d{7,14})(?:[.,]0+)?$/.exec(text) ?? [];
  if (gtin) return byGtin(gtin);
  const [, sscc] = /^(\d{17,18})$/.exec(text) ?? /^00(\d{18})$/.exec(text) ?? [];
  if (sscc) return bySscc(sscc);
  const [, counted, quantity] = COUNTED.exec(text) ?? [];
  if (counted) return byGtin(counted, Number(quantity));
  const digits = hexDigits.parse(text) ?? '';
  if (digits.length >= 16 || (digits.length >= 8 && /[A-F]|^0x/i.test(text)))
    return { epc: check('An EPC', tagId, text) };
  if (/[\da-f]{10}/i.test(text) && !/\s/.test(text)) throw invalid(`${quoted(text)} is no EPC, URI, GTIN or SSCC.`);
}

/** A cell that has to be an identifier, of whatever kind. */
export function keyOf(cell: unknown): EntryKey {
  if (typeof cell === 'object') return { epc: check('An EPC', tagId, cell) };
  const found = identify(cell) ?? (typeof cell === 'number' ? byGtin(cell) : undefined);
  if (!found) throw invalid(`${quoted(plain(cell))} is no EPC, URI, GTIN or SSCC.`);
  return found;
}

/** Hex that a spreadsheet took for a number has lost its zeros, and no check digit tells how many. */
export function hexOf(name: string, cell: unknown): string {
  assertNotRounded(cell);
  if (typeof cell === 'number') throw invalid(`The ${name} ${cell} is stored as a number. Format the column as text.`);
  return check(`The ${name}`, tagId, typeof cell === 'string' ? plain(cell) : cell);
}

const hasCheckDigit = (digits: string) => String(checkDigit(digits.slice(0, -1))) === digits.at(-1);

/** Under the header EPC, digits are an EPC too, unless they can only be a GTIN or an SSCC. */
export function keyUnderEpc(cell: unknown): EntryKey {
  if (typeof cell === 'string' && /^(?:[\dA-F]{4}){1,32}$/.test(cell) && cell.length !== 20) return { epc: cell };
  const text = plain(cell);
  const isGs1Key = /^(\d{13,14}|\d{17,18}|00(?!0{8})\d{18})$/.test(text) && hasCheckDigit(text);
  const isHex = typeof cell !== 'string' || (hexDigits.parse(text)?.length ?? 1) % 2 === 0;
  return isHex && !isGs1Key && !isBlank(cell) ? { epc: hexOf('EPC', cell) } : keyOf(cell);
}
