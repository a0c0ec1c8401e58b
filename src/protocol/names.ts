// The protocol's enumerations. A name's position is its number, and '' is a number that is not in use.
import { choice } from '../input';

export const SOURCES = ['Source_0', 'Source_1', 'Source_2', 'Source_3'] as const;
export const READ_POINTS = ['Ant0', 'Ant1', 'Ant2', 'Ant3'] as const;
export const BANKS = ['reserved', 'epc', 'tid', 'user'] as const;
export const EVENTS = ['unknown', 'glimpsed', 'new', 'observed', 'lost', 'purged'] as const;
export const EVENT_MODES = ['readCycle', 'time', 'none'] as const;
export const ANTENNA_STATES = ['good', 'poor', 'bad'] as const;
export const PROTOCOLS = ['ISO18000-6B', 'EPC_C1G1', 'ISO18000-6A', 'EPC_C1G2', 'multi', 'EPC119'];
export const PARITIES = ['none', 'odd', 'even'];
export const FLOW_CONTROLS = ['none', 'hardware', 'software'];

export type Bank = (typeof BANKS)[number];

export const sourceName = choice(SOURCES, true);
export const bankName = choice(BANKS, true);

/** Whether these arguments read, write or match the bank that holds a tag's passwords. */
export const touchesPasswords = ({ bank, maskBank }: Record<string, unknown>) =>
  bankName.parse(bank) === 'reserved' || bankName.parse(maskBank) === 'reserved';

export const SELECT_OPERATIONS = ['select', 'unselect'].flatMap((verb) =>
  ['Equal', 'NotEqual', 'Greater', 'Less'].map((test) => verb + test),
);

// prettier-ignore
export const CONFIG_PARAMETERS = [
  'readCycle', 'observedThreshold', 'lostThreshold', 'q', 'session', 'target', 'selected', 'desb', 'dwellTime',
  'inventoryType', 'inventoryCount', 'minQ', 'maxQ', 'tidLength', 'impedance', 'quietTime', 'roundsAtMinQ',
];

// prettier-ignore
export const REGULATIONS = [
  'ETSI 302 208', 'ETSI 300 220', 'FCC', 'Malaysia', 'Japan', 'Korea', 'Australia', 'China', 'Taiwan', 'Singapore',
  'Brazil', 'Japan T106', 'Japan T107', 'Peru', 'South Africa', 'Chile', 'Japan T106-L', 'Hong Kong', 'Indonesia',
  'Israel', 'Russia', 'New Zealand',
];

/** Modulation, transmit kbit/s, coding, receive kbit/s. */
// prettier-ignore
export const BIT_RATES = [
  'DSB 10 FM0 10', 'DSB 10 FM0 40', 'DSB 40 FM0 40', 'DSB 40 FM0 160', 'DSB 160 FM0 400', 'DSB 40 M2 160',
  'PR 40 M4 250', 'PR 40 M4 300', 'PR 40 M2 250', 'PR 40 FM0 40', 'DSB 40 M4 256', 'PR 40 M4 320', 'PR 40 FM0 640',
  'PR 80 M4 320', 'PR 40 M4 256',
];
