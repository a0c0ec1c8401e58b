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

/** The place of the header among the rows above the first key, or -1. A title may have "RFID" in it too. */
function headerIndex(above: Row[], firstData?: Row): number {
  const scores = above.map((row) =>
    isWords(row) && row.cells.some((cell) => keyKindOf(wordsOf(cell)))
      ? filled(row).length + (hasBareKeyHeader(row) ? 1000 : 0)
      : 0,
  );
  const best = scores.reduce((most, each) => Math.max(most, each), 0);
  if (best > 0) return scores.indexOf(best);
  // Words that stand over each cell of the first row are a header, in whatever language.
  const last = above.at(-1);
  const covers = last && firstData?.cells.every((cell, i) => cell === '' || (last.cells[i] ?? '') !== '');
  return covers && filled(last).length > 1 && isWords(last) && !filled(last).some(isNumeric) ? above.length - 1 : -1;
}

/** Whether a sheet is more than a cover or a page of notes. */
export function hasTable(rows: Row[]): boolean {
  const [first] = sectionsOf(rows.slice(0, 100));
  if (!first?.rows[0]) return false;
  return first.header ? hasBareKeyHeader(first.header) || first.rows.some(hasKey) : hasKey(first.rows[0]);
}

/** `titles` says whether rows of other text may stand above a table that has no header. */
export function sectionsOf(all: Row[], titles = true): Section[] {
  const rows = all.filter((row) => !isNote(row));
  // A title may hold an order number, so only a long key shows that the table has begun.
  const longKey = rows.findIndex(({ cells }) => cells.some((cell) => looksLikeKey(cell) && plain(cell).length > 8));
  const firstKey = rows.findIndex(hasKey);
  let at = headerIndex(rows.slice(0, firstKey < 0 ? 100 : firstKey), rows[firstKey]);
  if (at < 0) at = rows.slice(0, longKey < 0 ? 100 : longKey).findIndex(hasBareKeyHeader);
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
