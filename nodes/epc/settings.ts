import { filterValue, prefixLength, prefixList, schemeName } from '../../src/identity/options';
import { choice, hostName, text } from '../../src/input';
import { is, type Extras, type Known, type Table } from '../common/settings';

const when = is('direction', 'encode');
const pluses = ({ scheme }: Known) => (typeof scheme === 'string' ? scheme.split('+').length - 1 : 0);
const needsPrefix = (known: Known) => when(known) && pluses(known) === 0;

export const settings = {
  direction: { input: choice(['decode', 'encode']), default: 'decode', icon: 'exchange' },
  property: { input: text, default: 'payload', fixed: true, icon: 'ellipsis-h' },
  scheme: { input: schemeName, blank: true, when, icon: 'barcode' },
  companyPrefixLength: { input: prefixLength, when: needsPrefix, icon: 'building', unit: 'digits' },
  companyPrefixes: { input: prefixList, when: needsPrefix, icon: 'list' },
  hostname: { input: hostName, when: (known: Known) => when(known) && pluses(known) === 2, icon: 'globe' },
  filter: { input: filterValue, when, icon: 'filter' },
} satisfies Table;

export const extras: Extras = { standalone: true };
