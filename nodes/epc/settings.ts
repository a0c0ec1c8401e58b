import { filterValue, prefixLength, schemeName } from '../../src/identity/encode';
import { choice, text } from '../../src/input';
import { is, type Extras, type Table } from '../common/settings';

const when = is('direction', 'encode');

export const settings = {
  direction: { input: choice(['decode', 'encode']), default: 'decode', icon: 'exchange' },
  property: { input: text, default: 'payload', fixed: true, icon: 'ellipsis-h' },
  companyPrefixLength: { input: prefixLength, when, icon: 'building', unit: 'digits' },
  scheme: { input: schemeName, blank: true, when, icon: 'barcode' },
  filter: { input: filterValue, when, icon: 'filter' },
} satisfies Table;

export const extras: Extras = { standalone: true };
