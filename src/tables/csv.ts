// Text that was pasted or saved from a spreadsheet, as rows of cells.
import type * as CsvParse from 'csv-parse/sync';
import { invalid, messageOf } from '../errors';
import { assertRows, cleanCell, hasContent, MAX_ROWS, type Row, type Sheet } from './rows';

/** The last two are the full-width ones of Chinese and Japanese keyboards. */
const SEPARATORS = ['\t', ';', '|', ',', '；', '，'];
const DECIMAL_MARKS: Record<string, string> = { ';': ',', ',': '.' };
/** The separator is chosen from this much of the text. */
const SAMPLE_LENGTH = 20_000;

/** It stops at the limit, so a huge text is refused at once. */
export function assertLines(text: string): void {
  const filledLine = /[^\s,;|"][^\r\n]*/g;
  for (let count = 0, line; (line = filledLine.exec(text)); assertRows(++count)) {
    // A list may have all its entries on one line.
    if (line[0].length > MAX_ROWS) count += line[0].split(/[\t;|,]/, MAX_ROWS + 1).length - 1;
  }
}

function separatorOf(sample: string[]): string {
  // A serial in a URI may hold a comma or a semicolon, but not on most lines.
  const uses = (mark: string) =>
    sample.filter((line) => line.replace(/urn:epc:\S*[^\s,;]$/i, '').includes(mark)).length;
  const mark = SEPARATORS.reduce((best, each) => (uses(each) > uses(best) ? each : best));
  if (uses(mark) > 0) return mark;
  const afterUri = /urn:epc:\S*[,;](\d{0,6}|urn:.*)$/im.exec(sample.join('\n'))?.[0];
  return afterUri?.match(/[,;]/g)?.at(-1) ?? '\t';
}

/** A spreadsheet may save a million rows of bare separators below the table. */
function withoutEmptyEnd(text: string): string {
  let end = text.length;
  while (end > 0 && '\n\t ,;|\u001a\0'.includes(text[end - 1]!)) end--;
  const lineEnd = text.indexOf('\n', end);
  return text.slice(0, lineEnd < 0 ? text.length : lineEnd).replaceAll('\u001a', '');
}

/** Spreadsheets keep leading zeros by writing '0614141 or ="0614141". */
const unwrapped = (cell: string) => cell.replace(/^'(?=[\da-f]+\s*$|\d)|^="(.*)"\s*$|^"([^"]*)"\s+$/i, '$1$2');

function recordsOf(text: string, delimiter: string, usualWidth: number): string[][] {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded on first use
  const { parse } = require('csv-parse/sync') as typeof CsvParse;
  // csv-parse is slow on each row that is not as wide as the first, and the first may be a title.
  const ruler = `-${delimiter.repeat(usualWidth - 1)}\n`;
  const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true, ltrim: true };
  try {
    return parse(ruler + text, options).slice(1);
  } catch (error) {
    const { code, records = 1 } = error as { code?: string; records?: number };
    if (code !== 'CSV_QUOTE_NOT_CLOSED') throw invalid(`line ${records}: ${messageOf(error)}`);
    throw invalid(`line ${records}: A cell begins with a quotation mark that is never closed.`);
  }
}

export function sheetOfText(pasted: string): Sheet {
  assertLines(pasted);
  const whole = withoutEmptyEnd(pasted.replace(/^\ufeff/, '').replace(/\r\r\n|\r\n?/g, '\n'));
  // Excel takes a first line such as sep=; for the separator.
  const [declaration = '', declared] = /^"?sep=(.)"?(?=\n)/i.exec(whole) ?? [];
  const text = whole.slice(declaration.length);
  const sample = text
    .slice(0, SAMPLE_LENGTH)
    .replace(/"[^"]*"/g, '')
    .split('\n')
    .filter((line) => line.trim() !== '');
  const separator = declared ?? separatorOf(sample);
  const usualWidth = sample[sample.length >> 1]?.split(separator).length ?? 1;

  const rows: Row[] = [];
  let line = 1;
  for (const record of recordsOf(text, separator, usualWidth)) {
    const row = { line: line++, cells: record.map((cell) => cleanCell(unwrapped(cell))) };
    for (const cell of record) if (cell.includes('\n')) line += cell.split('\n').length - 1;
    if (hasContent(row)) rows.push(row);
  }
  return { rows, unit: 'line', decimalMark: DECIMAL_MARKS[separator] };
}
