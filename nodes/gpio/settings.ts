import { boolean, choice } from '../../src/input';
import { pinNumber } from '../../src/protocol/pins';
import { is, type Table } from '../common/settings';
import { duration } from '../common/tag-settings';

const watch = is('mode', 'watch');

export const settings = {
  mode: { input: choice(['read', 'write', 'pulse', 'watch', 'direction']), default: 'read', icon: 'cog' },
  pin: { input: pinNumber, typed: true, icon: 'dot-circle-o' },
  level: {
    input: { ...boolean, kind: 'choice', names: ['on', 'off'] },
    blank: true,
    when: is('mode', 'write', 'pulse'),
    icon: 'toggle-on',
  },
  activeLow: { input: boolean, default: false, fixed: true, when: is('mode', 'read', 'write', 'pulse', 'watch') },
  duration: { ...duration(1), default: 1000, typed: true, when: is('mode', 'pulse') },
  direction: {
    input: choice(['input', 'output']),
    initial: 'output',
    blank: true,
    when: is('mode', 'direction'),
    icon: 'exchange',
  },
  interval: { ...duration(1), default: 100, fixed: true, when: watch },
  debounce: { ...duration(0), default: 50, fixed: true, when: watch },
  initial: { input: boolean, default: false, fixed: true, when: watch },
} satisfies Table;
