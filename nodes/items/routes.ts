// The dialogs' preview of a table. The parsers need Node.js, and the file is on the runtime's computer.
import type { NodeAPI } from 'node-red';
import { checkOptional, text } from '../../src/input';
import { plain } from '../../src/tables/cells';
import { quantityOfEntry } from '../../src/tables/entry';
import { readTable, type Table } from '../../src/tables/table';
import { bodyOf, withEnv, routeAdder } from '../common/routes';
import { readSettings } from '../common/settings';
import type { Preview } from './api';
import { settings } from './settings';
import { tableOnce } from './source';

const SAMPLE_ROWS = 3;

function previewOf({ entries, rowCount, columns, quantityFault, sheet, encoding }: Table): Preview {
  const { names = [], keys = {}, serial, quantity } = columns ?? {};
  const keyColumns = Object.values<number[]>(keys).flat();
  const roleOf = (i: number) =>
    keyColumns.includes(i) ? 'key' : i === serial ? 'serial' : i === quantity ? 'quantity' : undefined;
  return {
    rows: rowCount,
    entries: entries.length,
    tags: quantityFault ? undefined : entries.reduce((sum, entry) => sum + quantityOfEntry(entry), 0),
    columns: names.map((name, i) => ({ name, role: roleOf(i) })),
    sample: entries
      .slice(0, SAMPLE_ROWS)
      .flatMap(({ item }) => (item ? [names.map((name) => plain(item[name] ?? ''))] : [])),
    sheet,
    encoding,
  };
}

export function addRoutes(RED: NodeAPI): void {
  const route = routeAdder(RED, 'caen-items');
  route('post', 'items/preview', async (request) => {
    const values = readSettings(settings, withEnv(RED, bodyOf(request), Object.keys(settings)));
    return previewOf((await tableOnce(RED, values)).table);
  });
  route('post', 'lists/preview', (request) => {
    const { expected, quantityColumn } = withEnv(RED, bodyOf(request), ['expected', 'quantityColumn']);
    return previewOf(
      readTable('expected', expected, { quantityColumn: checkOptional('quantityColumn', text, quantityColumn) }),
    );
  });
}
