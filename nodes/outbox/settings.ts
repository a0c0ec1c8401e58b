import { integer, text } from '../../src/input';
import { all, type Extras, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';

export const settings = all({ fixed: true }, {
  timeout: { ...duration(10), default: 30_000 },
  retryAfter: { ...duration(10), default: 1000, icon: 'repeat' },
  limit: { input: integer(1, 10_000_000), default: 100_000, icon: 'archive' },
  keyProperty: { input: text, more: true, icon: 'key' },
} satisfies Table);

export const extras: Extras = { standalone: true };
