import { boolean, choice } from '../../src/input';
import { PORTAL_DEFAULTS as defaults } from '../../src/tracking/passes/door';
import { all, is, type Extras, type Table } from '../common/settings';
import { antennaList, duration } from '../common/tag-settings';
import { template } from '../common/template';
import { itemsSetting, listSettings } from '../items/setting';

export const settings = all({ fixed: true }, {
  trigger: { input: choice(['read', 'signal']), default: defaults.trigger, icon: 'play' },
  quietTime: { ...duration(10), default: defaults.quietTime, when: is('trigger', 'read') },
  outer: { input: antennaList, initial: '0', icon: 'podcast' },
  inner: { input: antennaList, initial: '1', icon: 'podcast' },
  ...listSettings,
  items: itemsSetting,
  topic: { input: template, icon: 'tasks' },
  invert: { input: boolean, default: false, when: is('trigger', 'signal'), more: true },
  closeDelay: { ...duration(0), default: defaults.closeDelay, when: is('trigger', 'signal'), more: true },
  maxDuration: { ...duration(10), default: defaults.maxDuration, more: true },
  parkedAfter: { ...duration(0), default: defaults.parkedAfter, more: true },
} satisfies Table);

export const extras: Extras = { standalone: true };
