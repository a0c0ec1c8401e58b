import { encodeEpc } from '../../src/identity/encode';
import { choice, decimal, epcWords, integer, listOf, text, type Input } from '../../src/input';
import { pinNumber } from '../../src/protocol/pins';
import { is, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';

const epcOf = (value: unknown) =>
  typeof value === 'string' && /^\s*urn:/i.test(value) ? encodeEpc(value) : epcWords.parse(value);

export const tagList: Input<string[]> = {
  kind: 'text',
  needs: 'EPCs as hex in whole words, or tag URIs, one on each line',
  parse(value) {
    const single = !Array.isArray(value) || value.some((item) => typeof item === 'number');
    const items: unknown[] =
      typeof value === 'string'
        ? value.trim().split(/\s*(?:\n|[,;](?=\s*(?:urn:|(?:0x)?[\da-f]{4})))\s*/i)
        : single
          ? [value]
          : value;
    const epcs = items.map(epcOf);
    return epcs.includes(undefined) ? undefined : (epcs as string[]);
  },
};

const antennas = listOf(integer(0, 3), 'antenna numbers from 0 to 3');
const unknownOr = (...actions: string[]) => is('action', undefined, ...actions);

export const settings = {
  action: {
    input: choice(['add', 'remove', 'clear', 'pass', 'input', 'button', 'drop', 'restart', 'play']),
    initial: 'add',
    required: true,
    blank: true,
    icon: 'cog',
  },
  epc: { input: tagList, when: unknownOr('add', 'remove', 'pass'), widget: 'textarea', icon: 'tags' },
  antennas: { input: antennas, when: unknownOr('add'), icon: 'podcast' },
  rssi: { input: decimal(-130, 0), when: unknownOr('add'), icon: 'signal', unit: 'dBm' },
  from: { input: antennas, when: unknownOr('pass'), icon: 'podcast' },
  to: { input: antennas, when: unknownOr('pass'), icon: 'podcast' },
  pin: { input: pinNumber, when: unknownOr('input'), icon: 'dot-circle-o' },
  duration: { ...duration(0), when: unknownOr('pass', 'drop') },
  file: { input: text, when: unknownOr('play'), icon: 'film' },
} satisfies Table;
