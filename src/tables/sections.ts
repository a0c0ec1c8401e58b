// Finds the table among what surrounds it: titles, a header, comments and totals.
import { isNumeric, looksLikeKey, plain } from './cells';
import { BARE_KEY_HEADER, keyKindOf, wordsOf } from './headers';
import type { Row } from './rows';

/** Rows and the header above them. A text may hold several tables, or repeat its header on each page. */
export interface Section {
  header?: Row;
  rows: Row[];
}

const filled = ({ cells }: Row) => cells.filter((cell) => cell !== '');
const hasKey = (row: Row) => row.cells.some(looksLikeKey);
const isWords = (row: Row) => !row.cells.some((cell) => /\d{7}/.test(plain(cell)) || looksLikeKey(cell));
const hasBareKeyHeader = (row: Row) => isWords(row) && row.cells.some((cell) => BARE_KEY_HEADER.test(wordsOf(cell)));

/** A comment, or the row of totals under a table. */
function isNote({ cells }: Row): boolean {
  const first = cells.find((cell) => cell !== '');
  if (typeof first !== 'string') return false;
  return (
    /^# /.test(first) ||
    (/^((grand|sub) ?total|totale?s?|sum|somma|summe|gesamt):?$/i.test(first) && !cells.some(looksLikeKey))
  );
}

/** A title may hold an order number or a date, so only such a key shows that the table has begun. */
const LONG_KEY = /^(urn:|[\da-f]{12}|\(\d{2,4}\) ?\d|\][a-z]\d|https?:.*\/\d{13})/i;
/** Without such a key, a header is looked for in this many rows. */
const TOP = 100;

/** The place of the first header, or -1. */
function headerIndex(rows: Row[]): number {
  const longKey = rows.findIndex(({ cells }) => cells.some((cell) => LONG_KEY.test(plain(cell))));
  const above = rows.slice(0, longKey < 0 ? TOP : longKey);
  const bare = above.findIndex(hasBareKeyHeader);
  if (bare >= 0) return bare;
  // A title may have "RFID" in it too, and has fewer cells.
  const widths = above.map((row) =>
    isWords(row) && row.cells.some((cell) => keyKindOf(wordsOf(cell))) ? filled(row).length : 0,
  );
  const widest = widths.reduce((most, each) => Math.max(most, each), 0);
  const firstKey = rows.findIndex(hasKey);
  // Words that stand over each cell of the first row are a header, in whatever language.
  const over = rows[firstKey - 1];
  const covers = over && rows[firstKey]!.cells.every((cell, i) => cell === '' || (over.cells[i] ?? '') !== '');
  if (covers && filled(over).length > Math.max(widest, 1) && isWords(over) && !filled(over).some(isNumeric))
    return firstKey - 1;
  return widest > 0 ? widths.indexOf(widest) : -1;
}

/** Whether a sheet is more than a cover or a page of notes. */
export function hasTable(rows: Row[]): boolean {
  const [first] = sectionsOf(rows.slice(0, TOP));
  if (!first?.rows[0]) return false;
  return first.header ? hasBareKeyHeader(first.header) || first.rows.some(hasKey) : hasKey(first.rows[0]);
}

/** `titles` says whether rows of other text may stand above a table that has no header. */
export function sectionsOf(all: Row[], titles = true): Section[] {
  const rows = all.filter((row) => !isNote(row));
  const at = headerIndex(rows);
  // Without a header, that many digits could be a mistyped key, which must not be skipped as a title.
  const mayBeData = ({ cells }: Row) => !titles || /(\d\D*){7}|[\da-f]{8}|urn:/i.test(cells.map(plain).join(' '));
  const start = at >= 0 ? at + 1 : rows.findIndex(mayBeData);
  if (start < 0) return [];

  let section: Section = { header: rows[at], rows: [] };
  const sections = [section];
  for (const row of rows.slice(start)) {
    const { header } = section;
    const isHeader = !hasKey(row) && (hasBareKeyHeader(row) || header?.cells.join() === row.cells.join());
    if (isHeader && header?.cells.join() !== row.cells.join()) sections.push((section = { header: row, rows: [] }));
    else if (!isHeader) section.rows.push(row);
  }
  return sections;
}
