import { boolean, choice, hostName, integer, ipv4, listOf, matching } from '../../src/input';
import { EVENT_MODES, sourceName } from '../../src/protocol/names';
import { pinNumber } from '../../src/protocol/pins';
import { NOTIFICATION_DEFAULTS as defaults } from '../../src/reader/limits';
import { all, is, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';
import { itemsSetting } from '../items/setting';

const when = is('setup', true);
const threshold = { input: integer(0, 0xffff), when, more: true, icon: 'sliders' } as const;
const addresses = listOf(
  matching(/^(\*|[\d.]{7,15}|[\da-f]*:[\da-f:.]+)$/i, ''),
  'IP addresses with commas between, or *',
);

export const settings = all({ fixed: true }, {
  listenPort: { input: integer(0, 65535), icon: 'sign-in' },
  setup: { input: boolean, default: true },
  source: { input: sourceName, default: 'Source_0', when, icon: 'podcast' },
  readInterval: { ...duration(1), default: defaults.readInterval, when },
  notifyInterval: { ...duration(1), default: defaults.notifyInterval, when },
  triggerPin: { input: pinNumber, when, icon: 'dot-circle-o' },
  items: itemsSetting,
  gs1: { input: boolean, default: false },
  text: { input: boolean, default: false, more: true },
  eventMode: { input: choice(EVENT_MODES, true), blank: true, when, more: true, icon: 'bell' },
  observedThreshold: threshold,
  lostThreshold: threshold,
  listenHost: { input: hostName, more: true, icon: 'globe' },
  advertiseHost: { input: ipv4, when, more: true, icon: 'globe' },
  allowFrom: { input: addresses, more: true, icon: 'shield' },
  idleTimeout: { ...duration(100), default: defaults.idleTimeout, more: true },
} satisfies Table);
