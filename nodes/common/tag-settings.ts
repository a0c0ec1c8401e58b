// The settings that several nodes share.
import { boolean, choice, hexDigits, integer, listOf } from '../../src/input';
import { bankName, sourceName } from '../../src/protocol/names';
import { all, is, type Known, type Table } from './settings';

export const antennaList = listOf(integer(0, 63), 'antenna numbers, such as "0, 1"');
export const duration = (min: number) => ({ input: integer(min, 86_400_000), unit: 'ms', icon: 'clock-o' });

export const allowIrreversible = { input: boolean, default: false, fixed: true } as const;

export const maskSettings = (when: (known: Known) => boolean, more?: true) =>
  all({ when, more }, {
    maskBank: { input: bankName, blank: true, icon: 'database' },
    maskAddress: { input: integer(0, 0xffff), icon: 'map-marker', unit: 'bit' },
    maskBits: { input: integer(1, 512), icon: 'arrows-h', unit: 'bit' },
  } satisfies Table);

const byMask = is('select', 'mask');
const { maskBank, ...maskRange } = maskSettings(byMask, true);

export const tagSettings = {
  select: { input: choice(['epc', 'only', 'mask']), default: 'epc', fixed: true, icon: 'crosshairs' },
  mask: { input: hexDigits, required: true, typed: true, when: byMask, icon: 'filter' },
  maskBank: { ...maskBank, default: 'tid', blank: undefined, more: undefined },
  ...maskRange,
  source: { input: sourceName, blank: true, more: true, icon: 'podcast' },
} satisfies Table;

export const memorySettings = {
  bank: { input: bankName, initial: 'user', blank: true, icon: 'database' },
  address: { input: integer(0, 0xffff), typed: true, icon: 'map-marker', unit: 'byte' },
} satisfies Table;
