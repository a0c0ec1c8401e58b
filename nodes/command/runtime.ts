import { check } from '../../src/input';
import { commandName } from '../../src/protocol/commands';
import type { Reader } from '../../src/reader/reader';
import { reportOf } from '../../src/reader/trial';
import { defineReaderNode, type Message } from '../common/node';
import type { Known } from '../common/settings';
import { argsOf, resultOf, scrub } from './parameters';
import { actionName, settings, type Action } from './settings';

const ACTIONS: Record<Action, (reader: Reader) => unknown> = {
  connect: (reader) => reader.connect(),
  disconnect: (reader) => reader.disconnect().then(() => null),
  health: reportOf,
  stats: ({ name, state, error, stats }) => ({ reader: name, state, ...(error && { error: error.message }), ...stats }),
};

const definition = {
  type: 'caen-command',
  settings,
  credentials: ['password'],
  scrub: (msg: Message, config: Known) =>
    scrub(
      msg,
      commandName.parse(config.command) ?? commandName.parse(msg.command),
      settings.params.input.parse(config.params),
    ),
};

export = defineReaderNode(definition, (context) => async (msg, send, password) => {
  const { reader, signal } = context;
  const { command, params = {}, allowIrreversible } = context.settingsFor(msg);
  const action = actionName.parse(msg.action) ?? actionName.parse(command);
  if (action) {
    msg.payload = await ACTIONS[action](reader);
    // It is spent: the next command node has its own work to do.
    if (actionName.parse(msg.action)) delete msg.action;
    return send(msg);
  }
  if (command === undefined && msg.action !== undefined) check('msg.action', actionName, msg.action);
  const name = check('command', commandName, command);
  const args = argsOf(name, params, msg, password);
  const result = await reader.command(name, args as never, { allowIrreversible, signal });
  // One from an earlier command would be taken for this one's.
  delete msg.meaning;
  send(Object.assign(msg, resultOf(name, result, reader.name, args.source as string | undefined)));
});
