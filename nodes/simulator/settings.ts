import { prefixLength } from '../../src/identity/options';
import { choice, decimal, integer, listOf, text } from '../../src/input';
import { pinNumber } from '../../src/protocol/pins';
import { MODEL_NAMES } from '../../src/reader/sensors/models';
import { is, type Known, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';
import { tagList } from './tag-list';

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
  sensor: { input: choice(MODEL_NAMES), blank: true, fixed: true, when: unknownOr('add', 'pass'), icon: 'microchip' },
  temperature: {
    input: decimal(-60, 120),
    when: ({ sensor }: Known) => sensor !== undefined,
    icon: 'thermometer-half',
    unit: 'celsius',
  },
  logged: { input: integer(0, 4000), when: is('sensor', 'rt0005', 'rt0012', 'rt0013'), icon: 'list' },
  from: { input: antennas, when: unknownOr('pass'), icon: 'podcast' },
  to: { input: antennas, when: unknownOr('pass'), icon: 'podcast' },
  pin: { input: pinNumber, when: unknownOr('input'), icon: 'dot-circle-o' },
  duration: { ...duration(0), when: unknownOr('pass', 'drop') },
  file: { input: text, when: unknownOr('play'), icon: 'film' },
  companyPrefixLength: {
    input: prefixLength,
    when: unknownOr('add', 'remove', 'pass'),
    icon: 'building',
    unit: 'digits',
  },
} satisfies Table;
