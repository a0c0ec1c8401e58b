import { choice } from '../../src/input';
import { blockList, lockChoices } from '../../src/protocol/lock';
import { is, type Extras, type Table } from '../common/settings';
import { allowIrreversible, tagSettings } from '../common/tag-settings';

export const settings = {
  ...tagSettings,
  operation: { input: choice(['lock', 'kill', 'blockPermalock']), default: 'lock', icon: 'lock' },
  locks: { input: lockChoices, initial: {}, required: true, when: is('operation', 'lock'), widget: 'custom' },
  blocks: { input: blockList, required: true, typed: true, when: is('operation', 'blockPermalock'), icon: 'th' },
  allowIrreversible,
} satisfies Table;

export const extras: Extras = { passwords: { password: 'blocks' }, slots: { warning: 'blocks' } };
