// The one choice of columns, for text, workbooks and rows that are objects.
import { invalid } from '../errors';
import { tagId } from '../input';
import { isNumeric, looksLikeKey, plain } from './cells';
import {
  BARE_KEY_HEADER,
  isLesserQuantity,
  isLikelyQuantity,
  isMeasure,
  isQuantity,
  isSomethingElse,
  keyKindOf,
  SERIAL,
  wordsOf,
  type KeyKind,
} from './headers';
import type { Row } from './rows';

export interface Columns {
  /** Each is unique and not empty, so that it can be a property of `item`. */
  names: string[];
  /** The columns of each kind of key, from the left. */
  keys: Record<KeyKind, number[]>;
  serial?: number;
  quantity?: number;
  /** Why no quantity can be read. It matters only once a row needs one. */
  quantityFault?: string;
  /** Whether any column is neither a key nor the quantity. */
  hasOthers: boolean;
}

/** A column is judged by this many of its cells. */
const SAMPLE = 100;

function uniqueNames(header: unknown[], width: number): string[] {
  const names = new Set<string>();
  for (let i = 0; i < width; i++) {
    const name = (typeof header[i] === 'string' ? (header[i] as string) : plain(header[i] ?? '')) || `column ${i + 1}`;
    let unique = name;
    for (let copy = 2; names.has(unique); copy++) unique = `${name} ${copy}`;
    names.add(unique);
  }
  return [...names];
}

function filledCells(rows: Row[], column: number): unknown[] {
  const cells = [];
  for (let i = 0; i < rows.length && cells.length < SAMPLE; i++) {
    const cell = rows[i]!.cells[column] ?? '';
    if (cell !== '') cells.push(cell);
  }
  return cells;
}

const listed = (names: string[]) =>
  new Intl.ListFormat('en-GB').format(names.slice(0, 12).map((name) => JSON.stringify(name)));

const isKey = (cell: unknown) => (typeof cell === 'object' ? tagId.parse(cell) !== undefined : looksLikeKey(cell));

function keysOf(words: string[], samples: unknown[][]): Columns['keys'] {
  const kinds = words.map(keyKindOf);
  const holdsKeys = (i: number) => samples[i]!.some(isKey);
  // "RFID" over a column of yes and no is no key where another column is, and neither is "Image URI".
  const isSure = (i: number) =>
    holdsKeys(i) || (kinds[i] === 'epc' ? BARE_KEY_HEADER.test(words[i]!) : kinds[i] !== 'tag');
  const anySure = kinds.some((kind, i) => kind && isSure(i));
  const keys: Columns['keys'] = { text: [], tid: [], epc: [], sscc: [], gtin: [], tag: [] };
  for (const [i, kind] of kinds.entries()) if (kind && (!anySure || isSure(i))) keys[kind].push(i);
  // Under a header such as "Code", the cells themselves show which column has the keys.
  if (!kinds.some(Boolean)) keys.tag = [...words.keys()].filter(holdsKeys);
  return keys;
}

export interface ColumnOptions {
  /** The header of the quantity, where it is known. */
  chosen?: string;
  /** A number under a header that says nothing of a quantity is none. */
  noGuess?: boolean;
}

interface Candidate {
  column: number;
  words: string;
  cells: unknown[];
  isLeftOfKey: boolean;
}

const holdsNumbers = ({ cells }: Candidate) => cells.length > 0 && cells.filter(isNumeric).length * 2 >= cells.length;
/** Such as times, dates and the numbers of documents. */
const holdsLongNumbers = ({ cells }: Candidate) => cells.every((cell) => /^\d{8}/.test(plain(cell)));

/** The columns that could be the quantity, by the first of these tests that any column meets. */
function quantitiesAmong(free: Candidate[], { chosen, noGuess }: ColumnOptions): number[] {
  const mayBeOne = (each: Candidate) =>
    isLikelyQuantity(each.words) ||
    (!noGuess && !isSomethingElse(each.words, each.isLeftOfKey) && !holdsLongNumbers(each));
  const tests: ((each: Candidate) => boolean)[] = chosen
    ? [({ words }) => words === wordsOf(chosen)]
    : [
        // "Qty unit" over words is none, where another column is.
        (each) =>
          isQuantity(each.words) && (each.cells.length === 0 || each.cells.some((cell) => /\d/.test(plain(cell)))),
        // A mistyped quantity is refused, and must not give way to another column.
        ({ words }) => isQuantity(words),
        (each) => isLesserQuantity(each.words) && (!noGuess || holdsNumbers(each)),
        (each) => holdsNumbers(each) && mayBeOne(each),
      ];
  const found = tests.map((test) => free.filter(test)).find(({ length }) => length > 0) ?? [];
  return found.map(({ column }) => column);
}

export function columnsOf(header: unknown[], rows: Row[], options: ColumnOptions): Columns {
  const { chosen } = options;
  // Cells that every row has beyond the header are columns without a name.
  const narrowest = rows.reduce((least, { cells }) => Math.min(least, cells.length), rows[0]?.cells.length ?? 0);
  let width = Math.max(header.length, narrowest);
  while (width > 1 && (header[width - 1] ?? '') === '' && filledCells(rows, width - 1).length === 0) width--;
  const names = uniqueNames(header, width);
  const words = names.map(wordsOf);
  const samples = names.map((_, i) => filledCells(rows, i));
  const keys = keysOf(words, samples);
  const keyColumns = Object.values(keys).flat();
  const free = [...names.keys()].filter((i) => !keyColumns.includes(i));
  const serial = free.find((i) => SERIAL.test(words[i]!) && !isQuantity(words[i]!) && !isLesserQuantity(words[i]!));

  const others = free
    .filter((i) => i !== serial)
    .map((i) => ({ column: i, words: words[i]!, cells: samples[i]!, isLeftOfKey: i < Math.min(...keyColumns) }));
  const candidates = quantitiesAmong(others, options);
  // A row that names no key may be a title. Its words then say nothing of the one number beside each key.
  const [only] = others.length === 1 && !options.noGuess && !words.some(keyKindOf) ? others : [];
  const quantity = candidates.length === 1 ? candidates[0] : undefined;
  const hasOthers = free.some((i) => i !== serial && i !== quantity);
  const columns: Columns = { names, keys, serial, quantity, hasOthers };
  if (candidates.length > 1)
    columns.quantityFault = `${listed(candidates.map((i) => names[i]!))} could each be the quantity. Name the right one in the setting quantityColumn (Quantity column).`;
  else if (chosen && quantity === undefined)
    columns.quantityFault = `quantityColumn is ${JSON.stringify(chosen)}, but the columns are ${listed(names)}.`;
  else if (quantity === undefined && only && !only.isLeftOfKey && holdsNumbers(only) && !isMeasure(only.words))
    columns.quantityFault = `The numbers under ${listed([names[only.column]!])} may be the quantity. Add a header row with "GTIN" and the names of the other columns.`;
  if (keyColumns.length === 0 && rows.length > 0)
    throw invalid(`It has no epc, uri, sscc, gtin or tid${names.length > 0 ? `, only ${listed(names)}` : ''}.`);
  return columns;
}
