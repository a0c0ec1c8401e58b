// The settings with which any node takes a table of items, or a list of what is expected.
import { text } from '../../src/input';
import { tableSource } from '../../src/tables/source';
import type { Setting, Table } from '../common/settings';

export const itemsSetting = { input: text, refers: 'caen-items', fixed: true, icon: 'table' } satisfies Setting;

export const quantityColumn = { input: text, fixed: true, more: true, icon: 'columns' } satisfies Setting;

/** `expected` stays as it was typed. `readList` parses it. */
export const listSettings = {
  expected: { input: tableSource, fixed: true, widget: 'textarea', icon: 'list' },
  quantityColumn,
} satisfies Table;
