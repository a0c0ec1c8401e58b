// The one way in for every table: pasted text, the bytes of a file, a workbook, JSON or an array.
import { CaenError, invalid, messageOf } from '../errors';
import { check, isRecord } from '../input';
import { tableOfArray } from './arrays';
import { loadInBackground } from './background';
import { TableBuilder, type Table, type TableOptions } from './builder';
import { assertLines, sheetOfText } from './csv';
import { textOfBytes } from './encoding';
import { assertBytes, MAX_BYTES, type Sheet } from './rows';
import { hasTable } from './sections';
import { tableSource } from './source';
import { isWorkbook, sheetsOfWorkbook } from './workbook';

export type { Table, TableOptions };

function tableOfSheet(sheet: Sheet | undefined, options: TableOptions): Table {
  const builder = new TableBuilder(sheet ?? { unit: 'row' }, options);
  builder.addRows(sheet?.rows ?? []);
  if (builder.table.entries.length === 0) throw invalid('it holds no EPC, URI, GTIN or SSCC.');
  return builder.table;
}

/** An array, an object that holds one array, or an object on each line. */
function arrayOfJson(text: string): unknown[] {
  const isLines = /^{.*}\s*\n\s*{/.test(text);
  if (isLines) assertLines(text.replaceAll(',', ''));
  let value: unknown;
  try {
    value = JSON.parse(isLines ? `[${text.split(/\s*\n\s*/).join()}]` : text);
  } catch (error) {
    throw invalid(`it starts like JSON, but is not: ${messageOf(error)}`);
  }
  const arrays = (isRecord(value) ? Object.values(value) : [value]).filter((each) => Array.isArray(each));
  if (arrays.length === 0) return [value];
  if (arrays.length > 1) throw invalid('its JSON holds several arrays. Give the one with the rows by itself.');
  return arrays[0] as unknown[];
}

/** Text that is copied from a chat or a wiki comes between two lines of backticks. */
const withoutFence = (text: string) =>
  text.trimStart().startsWith('```') ? text.replace(/```.*/, '').trimEnd().replace(/```$/, '') : text;

function read(source: string | Uint8Array | unknown[], options: TableOptions): Table {
  if (Array.isArray(source)) return tableOfArray(source, options);
  assertBytes(source.length);
  if (typeof source === 'string') {
    if (source.startsWith('PK\u0003\u0004'))
      throw invalid('it is a workbook that was read as text. Set the file node to give a single Buffer.');
    const text = withoutFence(source);
    const json = text.replace(/^(\s*(\/\/|# ).*\n){1,20}/, '').trim();
    return /^[[{]/.test(json) ? tableOfArray(arrayOfJson(json), options) : tableOfSheet(sheetOfText(text), options);
  }
  if (isWorkbook(source)) throw invalid('it is a workbook, which cannot be given here. Save it as CSV.');
  const { text, encoding, unreadable } = textOfBytes(source, options.codePage);
  if (unreadable && options.forNames) {
    const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length;
    throw invalid(`line ${line}: The file is not in UTF-8 or Windows-1252. Save it in UTF-8, or set its code page.`);
  }
  return { ...read(text, options), encoding };
}

/** Puts the name of the setting or the file in front of what is wrong with it. */
export function faultIn(name: string, error: unknown): unknown {
  if (!(error instanceof CaenError)) return error;
  return invalid(`${name}${/^(line|row|item|sheet) /.test(error.message) ? ',' : ':'} ${error.message}`);
}

/** Takes all but a workbook. Throws INVALID_INPUT that names the line, behind `name`. */
export function readTable(name: string, value: unknown, options: TableOptions = {}): Table {
  const source = check(name, tableSource, value);
  try {
    return read(source, options);
  } catch (error) {
    throw faultIn(name, error);
  }
}

/** Up to this many bytes of text are parsed in less time than a thread takes to start. A workbook is packed tighter. */
const SMALL = 200_000;

/** Whether it needs `loadTable`, being a workbook or large. */
export function takesTime(value: unknown): boolean {
  const source = tableSource.parse(value) ?? [];
  return isWorkbook(source) || (!Array.isArray(source) && source.length > SMALL);
}

/** Takes a workbook too, and keeps the event loop running while it parses a large text or file. */
export function loadTable(name: string, value: unknown, options: TableOptions = {}): Promise<Table> {
  const source = tableSource.parse(value) ?? [];
  const isLarge = !Array.isArray(source) && source.length > (isWorkbook(source) ? SMALL / 5 : SMALL);
  return isLarge && source.length <= MAX_BYTES
    ? loadInBackground({ name, source, options })
    : loadHere(name, value, options);
}

/** Of a workbook it takes the first sheet that has a table. */
export async function loadHere(name: string, value: unknown, options: TableOptions): Promise<Table> {
  const source = tableSource.parse(value);
  if (!isWorkbook(source)) return readTable(name, value, options);
  let sheet: Sheet | undefined;
  try {
    const sheets = (await sheetsOfWorkbook(source)).filter(({ rows }) => rows.length > 0);
    sheet = sheets.find(({ rows }) => hasTable(rows)) ?? sheets[0];
    return tableOfSheet(sheet, options);
  } catch (error) {
    throw faultIn(sheet ? `${name}, sheet ${JSON.stringify(sheet.name)}` : name, error);
  }
}
