import { CaenError, hasCode } from '../../src/errors';
import { check, tagId } from '../../src/input';
import { commandName, rowOf, type CommandName } from '../../src/protocol/commands';
import type { CommandOptions } from '../../src/reader/core';
import type { Reader } from '../../src/reader/reader';
import { defineReaderNode, type Definition, type Message } from '../common/node';
import type { Known } from '../common/settings';
import { dropStaleTag, forgetTag, isDeparture, tagIn } from '../common/tag';
import { ACTIONS } from './actions';
import { argsOf, findsTags, namesTag, resultOf, scrub } from './parameters';
import { actionName, settings } from './settings';

const definition: Definition<typeof settings> = {
  type: 'caen-command',
  settings,
  credentials: ['password'],
  changes: true,
  scrub(msg, { values: { command, params } }) {
    if (!actionName.parse(command)) scrub(msg, commandName.parse(command), params);
  },
};

/** The reader gives one result code for a mask that it does not take and for a wrong password. */
function blameMask(error: unknown, name: CommandName): never {
  if (!hasCode(error, 'INVALID_PARAMETER')) throw error;
  const advice = namesTag(name)
    ? 'Most models cannot choose a tag by a mask. The read, write and lock nodes work on those too.'
    : 'Most models take no mask with a bank. The inventory node works on those too.';
  throw new CaenError(error.code, `${name} failed with result ${error.details.resultCode}. ${advice}`, error.details);
}

function run(reader: Reader, name: CommandName, args: Known, msg: Message, options: CommandOptions): Promise<unknown> {
  const { epc, tid } = tagIn(msg);
  const isOfRead = namesTag(name) && !rowOf(name).writesAnyTag && epc && tagId.parse(args.id) === tagId.parse(epc);
  if (isOfRead && tid !== undefined) return reader.tagCommand(name, args, { ...options, tid });
  const result = reader.command(name, args as never, options);
  return args.maskBank === undefined ? result : result.catch((error: unknown) => blameMask(error, name));
}

export = defineReaderNode(definition, (context) => async (msg, send, password) => {
  const { reader, signal } = context;
  const { command, params = {}, allowIrreversible } = context.settingsFor(msg);
  const action = actionName.parse(msg.action) ?? actionName.parse(command);
  if (action) {
    const typed = action === command ? params : {};
    msg.payload = await ACTIONS[action](reader, { payload: msg.payload, typed, signal });
    // It is spent: the next command node has its own work to do.
    if (actionName.parse(msg.action)) delete msg.action;
    return send(msg);
  }
  if (command === undefined && msg.action !== undefined) check('msg.action', actionName, msg.action);
  const name = check('command', commandName, command);
  if (namesTag(name)) {
    if (isDeparture(msg)) return;
    dropStaleTag(msg);
  }
  const args = argsOf(name, params, msg, password);
  const result = await run(reader, name, args, msg, { allowIrreversible, signal });
  if (findsTags(name)) forgetTag(msg);
  // One from an earlier command would be taken for this one's.
  delete msg.meaning;
  send(Object.assign(msg, resultOf(name, result, reader.name, args.source as string | undefined)));
});
