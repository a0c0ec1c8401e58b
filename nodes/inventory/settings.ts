import { boolean, choice, decimal, hexDigits, integer, listOf, type Input } from '../../src/input';
import { bankName, sourceName } from '../../src/protocol/names';
import { PRESENCE_DEFAULTS } from '../../src/tracking/read';
import { is, type Known, type Table } from '../common/settings';
import { antennaList, duration, maskSettings } from '../common/tag-settings';
import { template } from '../common/template';
import { itemsSetting } from '../items/setting';

const continuous = is('mode', 'continuous');
const presence = is('output', 'presence');
const withData = (known: Known) => known.readBank !== undefined;
const off = { input: boolean, default: false };
const bytes = { fixed: true, when: withData, more: true, unit: 'byte' } as const;

/** Spaces may group the digits of one prefix, so only commas, semicolons and line ends part two. */
const prefixes: Input<string[]> = {
  kind: 'text',
  needs: 'hex digits, or several runs of them with commas between',
  parse: (value) =>
    listOf(hexDigits, '').parse(
      typeof value === 'string' ? value.trim().split(/\s*[,;\n]\s*/) : Array.isArray(value) ? value : [value],
    ),
};

export const settings = {
  mode: { input: choice(['once', 'continuous']), default: 'once', fixed: true, icon: 'play' },
  output: { input: choice(['read', 'list', 'presence']), default: 'read', fixed: true, icon: 'sign-out' },
  interval: { ...duration(10), default: 1000, when: (known: Known) => continuous(known) && known.output === 'list' },
  duration: { ...duration(1), fixed: true, typed: true, when: is('mode', 'once') },
  readBank: { input: bankName, blank: true, fixed: true, more: true, icon: 'database' },
  readAddress: { ...bytes, input: integer(0, 0xff80), default: 0, icon: 'map-marker' },
  readLength: { ...bytes, input: integer(1, 128), default: 4, icon: 'arrows-h' },
  lostAfter: {
    ...duration(10),
    default: PRESENCE_DEFAULTS.lostAfter,
    fixed: true,
    when: (known: Known) => presence(known) || withData(known),
  },
  source: { input: sourceName, default: 'Source_0', blank: true, icon: 'podcast' },
  items: itemsSetting,
  topic: { input: template, fixed: true, icon: 'tasks' },
  autoStart: { input: boolean, default: true, fixed: true, when: continuous },
  rssi: { input: boolean, default: true },
  tid: off,
  gs1: off,
  text: { ...off, fixed: true, more: true },
  minReads: { input: integer(1, 10_000), default: 1, fixed: true, when: presence, more: true, icon: 'check' },
  reportMoves: { ...off, fixed: true, when: presence, more: true },
  forgetOnStop: { ...off, fixed: true, when: (known: Known) => continuous(known) && presence(known), more: true },
  epcPrefix: { input: prefixes, typed: true, more: true, icon: 'filter' },
  minRssi: { input: decimal(-130, 0), more: true, icon: 'signal', unit: 'dBm' },
  antennas: { input: antennaList, more: true, icon: 'podcast' },
  mask: { input: hexDigits, typed: true, more: true, icon: 'filter' },
  ...maskSettings(() => true, true),
  button: { ...off, when: continuous, more: true },
  rounds: {
    input: integer(0, 1_000_000),
    when: (known: Known) => continuous(known) && !known.button,
    more: true,
    icon: 'repeat',
  },
  pc: { ...off, more: true },
  xpc: { ...off, more: true },
  phase: { ...off, more: true },
  frequency: { ...off, more: true },
  compact: { ...off, more: true },
} satisfies Table;
