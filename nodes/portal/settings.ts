import { boolean, choice } from '../../src/input';
import { expectedList } from '../../src/tables/expected';
import { all, is, type Extras, type Table } from '../common/settings';
import { antennaList, duration } from '../common/tag-settings';

export const settings = all({ fixed: true }, {
  trigger: { input: choice(['read', 'signal']), default: 'read', icon: 'play' },
  quietTime: { ...duration(10), default: 2000, when: is('trigger', 'read') },
  outer: { input: antennaList, initial: '0', icon: 'podcast' },
  inner: { input: antennaList, initial: '1', icon: 'podcast' },
  expected: { input: expectedList, widget: 'textarea', icon: 'list' },
  invert: { input: boolean, default: false, when: is('trigger', 'signal'), more: true },
  closeDelay: { ...duration(0), default: 0, when: is('trigger', 'signal'), more: true },
  maxDuration: { ...duration(10), default: 60_000, more: true },
  parkedAfter: { ...duration(10), default: 10_000, more: true },
} satisfies Table);

export const extras: Extras = { standalone: true };
