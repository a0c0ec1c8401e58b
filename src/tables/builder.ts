// Collects the entries of a table, row by row.
import { CaenError, invalid } from '../errors';
import { columnsOf, type ColumnOptions, type Columns } from './columns';
import type { EntryKey, Expected, Item } from './entry';
import { hasExtraCells, keysOfBareRow, keysOfRow, quantityOfRow, tooManyCells } from './row-keys';
import { assertRows, type Row, type Sheet } from './rows';
import { sectionsOf } from './sections';

export interface TableOptions {
  /** The header of the column with the quantities, where several could be. */
  quantityColumn?: string;
  /** That of a text file that is not Unicode. */
  codePage?: string;
  /** The table gives names to tags: each row needs a header and becomes an `item`, and its quantities may be unclear. */
  forNames?: boolean;
}

export interface Table {
  entries: Expected[];
  /** The line of each entry. */
  lines: number[];
  unit: Sheet['unit'];
  rowCount: number;
  /** Those of its first header. */
  columns?: Columns;
  /** With `forNames`: why the table cannot serve as a list of what is expected. */
  quantityFault?: string;
  sheet?: string;
  encoding?: string;
}

/** A workbook's numbers become the text that its CSV would have. A spreadsheet keeps 15 digits. */
const asText = (cell: unknown) => (typeof cell === 'number' ? String(Number(cell.toPrecision(15))) : cell);

export class TableBuilder {
  readonly table: Table;
  private readonly pallets = new Map<string, Expected>();

  constructor(
    private readonly sheet: Omit<Sheet, 'rows'>,
    private readonly options: TableOptions,
  ) {
    this.table = { entries: [], lines: [], unit: sheet.unit, rowCount: 0, sheet: sheet.name };
  }

  /** Rows that may have titles and a header among them. */
  addRows(all: Row[]): void {
    for (const { header, rows } of sectionsOf(all, this.sheet.unit !== 'item')) {
      const columns = header && this.columnsOf(header.line, header.cells, rows);
      for (const row of rows) this.addRow(row, columns);
    }
  }

  columnsOf(
    line: number,
    header: unknown[],
    rows: Row[],
    options: ColumnOptions = { chosen: this.options.quantityColumn },
  ): Columns {
    const columns = this.at(line, () => columnsOf(header, rows, options));
    this.table.columns ??= columns;
    return columns;
  }

  /** `item` takes the place of the row's own cells. */
  addRow({ line, cells }: Row, columns?: Columns, item?: Item): void {
    const { forNames } = this.options;
    this.table.rowCount++;
    this.at(line, () => {
      if (!columns) {
        if (forNames) throw invalid('The table has no header. Put a row such as "EPC,Name" above this one.');
        return keysOfBareRow(cells, this.sheet.decimalMark).forEach((key) => this.push(key, line));
      }
      // A list may have several EPCs on a line under its one header.
      if (columns.names.length === 1 && !forNames && hasExtraCells(cells, columns))
        return keysOfBareRow(cells, this.sheet.decimalMark).forEach((key) => this.push(key, line));
      const { key, pallet } = keysOfRow(cells, columns, forNames);
      const isShifted = hasExtraCells(cells, columns);
      if (isShifted && forNames) throw tooManyCells(columns.names);
      if ('quantity' in key) key.quantity = this.quantityOf(line, cells, columns) ?? key.quantity;
      if (forNames || (columns.hasOthers && !isShifted)) item ??= this.itemOf(cells, columns);
      if (pallet) this.addPallet(pallet, line, item);
      this.push(key, line, item);
    });
  }

  at<T>(line: number, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof CaenError ? invalid(`${this.sheet.unit} ${line}: ${error.message}`) : error;
    }
  }

  private quantityOf(line: number, cells: unknown[], columns: Columns): number | undefined {
    if (this.table.quantityFault) return;
    try {
      return quantityOfRow(cells, columns, this.sheet.decimalMark);
    } catch (error) {
      if (!this.options.forNames || !(error instanceof CaenError)) throw error;
      this.table.quantityFault = `${this.sheet.unit} ${line}: ${error.message}`;
    }
  }

  private itemOf(cells: unknown[], { names }: Columns): Item {
    const isWorkbook = this.sheet.unit === 'row';
    return Object.fromEntries(names.map((name, i) => [name, (isWorkbook ? asText(cells[i]) : cells[i]) ?? '']));
  }

  /** A pallet is on many rows. It is one entry, and its item is what they all say. */
  private addPallet(key: EntryKey, line: number, item?: Item): void {
    const id = JSON.stringify(key);
    const known = this.pallets.get(id);
    if (!known) this.pallets.set(id, this.push(key, line, item));
    else if (known.item)
      known.item = Object.fromEntries(Object.entries(known.item).filter(([name, cell]) => item?.[name] === cell));
  }

  private push(entry: Expected, line: number, item?: Item): Expected {
    if (item) entry.item = item;
    this.table.lines.push(line);
    assertRows(this.table.entries.push(entry) - this.pallets.size);
    return entry;
  }
}
