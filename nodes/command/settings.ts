import { choice, isRecord, type Input } from '../../src/input';
import { commandName, type CommandName } from '../../src/protocol/commands';
import type { Extras, Table } from '../common/settings';
import { allowIrreversible } from '../common/tag-settings';

/** What the node does beside the protocol's commands. Each goes by `msg.action` too. */
export const actionName = choice(['health', 'stats', 'connect', 'disconnect', 'configure', 'diagnose']);
export type Action = NonNullable<ReturnType<typeof actionName.parse>>;

const command: Input<CommandName | Action> = {
  ...commandName,
  parse: (value) => commandName.parse(value) ?? actionName.parse(value),
};
const params: Input<Record<string, unknown>> = {
  kind: 'other',
  needs: 'an object',
  parse: (value) => (isRecord(value) ? value : undefined),
};

export const settings = {
  command: { input: command, initial: 'GetReaderInfo', widget: 'custom' },
  params: { input: params, initial: {}, fixed: true, widget: 'custom' },
  allowIrreversible,
} satisfies Table;

export const extras: Extras = { passwords: { password: 'params' }, slots: { warning: 'params' } };
