// A table that is an array: of identifiers, of rows of cells, or of objects such as Node-RED's csv node gives.
import { invalid } from '../errors';
import { isRecord } from '../input';
import { TableBuilder, type Table, type TableOptions } from './builder';
import type { ColumnOptions, Columns } from './columns';
import type { Item } from './entry';
import { isQuantity, wordsOf } from './headers';
import { assertRows, cleanCell, hasContent, type Row } from './rows';

/** The keys of the documented objects. Of several in one object, the earlier one here counts. */
const OWN_IDS = ['epc', 'uri', 'tagUri', 'sscc', 'gtin'];
/** Their quantities, likewise. Only under these does a missing quantity mean one. */
const OWN_QUANTITIES = ['quantity', 'qty', 'count'];
/** What a tag read or one of our own entries has beside these is no column of a table. */
const OWN_KEYS = ['epc', 'uri', 'sscc', 'tid', 'elementstring', 'gtin', 'serial', 'quantity'];

const isBytes = (item: unknown[]) => item.length > 4 && item.every((byte) => typeof byte === 'number' && byte < 256);

/** The csv node calls its columns col1, col2 and so on when it is not told of a header. */
function cellsOf(item: unknown): unknown[] | undefined {
  if (Array.isArray(item)) return isBytes(item) ? [item] : (item as unknown[]);
  if (!isRecord(item) || item.type === 'Buffer') return [item];
  const numbers = Object.keys(item).map((name) => Number(/^col([1-9]\d{0,2})$/.exec(name)?.[1]));
  if (numbers.length === 0 || numbers.some(Number.isNaN)) return;
  return Array.from({ length: Math.max(...numbers) }, (_, i) => item[`col${i + 1}`]);
}

/** A copy that shares nothing with the message, and that can be stored. */
function asJson<T>(value: T): T {
  try {
    return JSON.parse(JSON.stringify(value)) as T;
  } catch {
    throw invalid('It holds a value that is not JSON.');
  }
}

function cellOf(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  return typeof value === 'object' && value !== null ? asJson(value) : cleanCell(value);
}

interface Shape {
  header: string[];
  rows: Row[];
  columns?: Columns;
}

function headerOf(object: Item): string[] {
  const isRead = 'epc' in object && 'reader' in object && 'time' in object;
  const isColumn = (name: string) =>
    isRead || isRecord(object.item)
      ? OWN_KEYS.includes(name.toLowerCase()) || (!isRead && isQuantity(wordsOf(name)))
      : true;
  // The order of an object's properties means nothing, so `oldEpc` must not go before `epc`.
  const names = new Set([...OWN_IDS, ...Object.keys(object)]);
  return [...names].filter((name) => object[name] !== undefined && isColumn(name));
}

/** An object with the documented names comes from a program, which may keep any other number in it. */
function choiceFor({ header, rows }: Shape, { quantityColumn }: TableOptions): ColumnOptions {
  const isFilled = (name: string) => rows.some(({ cells }) => (cells[header.indexOf(name)] ?? '') !== '');
  // Our own entries are read again as they are, whatever the setting says.
  const names = quantityColumn ? ['quantity'] : OWN_QUANTITIES;
  const [first] = names.flatMap((own) => header.filter((name) => name.toLowerCase() === own && isFilled(name)));
  const own = names.find((name) => name === first);
  const hasChosen = quantityColumn && header.some((name) => wordsOf(name) === wordsOf(quantityColumn));
  return { chosen: hasChosen ? quantityColumn : (own ?? quantityColumn), noGuess: header.includes('gtin') };
}

function addObjects(builder: TableBuilder, objects: [number, Item][], options: TableOptions): void {
  // Objects with the same properties share a choice of columns.
  const shapes = new Map<string, Shape>();
  const rows = objects.map(([line, object]) =>
    builder.at(line, () => {
      const header = headerOf(object);
      const shape = shapes.get(header.join('\n')) ?? { header, rows: [] };
      if (shape.rows.length === 0) shapes.set(header.join('\n'), shape);
      const row = { line, cells: header.map((name) => cellOf(object[name])) };
      shape.rows.push(row);
      return { row, shape, item: isRecord(object.item) ? asJson(object.item) : undefined };
    }),
  );
  for (const shape of shapes.values()) {
    if (shape.rows.some(hasContent) || shape.header.length === 0)
      shape.columns = builder.columnsOf(
        shape.rows[0]!.line,
        shape.header.map(cleanCell),
        shape.rows,
        choiceFor(shape, options),
      );
  }
  // The csv node leaves an empty cell out of its object, which must not make its quantity one.
  const all = [...shapes.values()].flatMap(({ columns }) => columns ?? []);
  const hasQuantities = all.some(
    ({ names, quantity }) => quantity !== undefined && !OWN_QUANTITIES.includes(names[quantity]!),
  );
  for (const columns of all)
    if (hasQuantities && columns.quantity === undefined) columns.quantityFault ??= 'Its quantity is empty.';
  for (const { row, shape, item } of rows) if (hasContent(row)) builder.addRow(row, shape.columns, item);
}

export function tableOfArray(items: unknown[], options: TableOptions): Table {
  assertRows(items.length);
  const builder = new TableBuilder({ unit: 'item' }, options);
  // Neighbours of one kind are read together, so that the entries keep their order.
  let rows: Row[] = [];
  let objects: [number, Item][] = [];
  const flush = () => {
    builder.addRows(rows.filter(hasContent));
    addObjects(builder, objects, options);
    [rows, objects] = [[], []];
  };
  for (const [i, item] of items.entries()) {
    const cells = cellsOf(item);
    if ((cells ? objects : rows).length > 0) flush();
    if (cells) rows.push({ line: i + 1, cells: builder.at(i + 1, () => cells.map(cellOf)) });
    else objects.push([i + 1, item as Item]);
  }
  flush();
  return builder.table;
}
