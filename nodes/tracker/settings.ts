import { boolean } from '../../src/input';
import { TRACKER_DEFAULTS } from '../../src/tracking/read';
import { zoneList } from '../../src/tracking/zones/zones';
import { all, type Extras, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';
import { template } from '../common/template';
import { itemsSetting } from '../items/setting';

export const settings = all({ fixed: true }, {
  zones: { input: zoneList, initial: [], widget: 'custom' },
  lostAfter: { ...duration(10), default: TRACKER_DEFAULTS.lostAfter },
  items: itemsSetting,
  topic: { input: template, icon: 'tasks' },
  remember: { input: boolean, default: true },
} satisfies Table);

export const extras: Extras = { standalone: true };
