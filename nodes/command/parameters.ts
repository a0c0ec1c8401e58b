// From a message to a command's parameters, and from its result back.
import { invalid } from '../../src/errors';
import { checkOptional, filled, hex, isRecord, loosely, secret } from '../../src/input';
import { ALL_PARTS } from '../../src/protocol/attributes';
import { rowOf, type CommandName } from '../../src/protocol/commands';
import { touchesPasswords } from '../../src/protocol/names';
import type { TagRecord } from '../../src/protocol/records';
import { toRead } from '../../src/reader/inventory';
import type { Message } from '../common/node';
import type { Known } from '../common/settings';
import { tagIn } from '../common/tag';

/** The commands of some chips take a password among their data. */
const CUSTOM = 'CustomCommand_EPC_C1G2';

export const namesTag = (name: CommandName) => rowOf(name).parameters.some((each) => each.name === 'id');

/** Whether its result is tags that the reader has found, which need not be the one that the message named. */
export const findsTags = (name: CommandName) =>
  rowOf(name).reply.some(({ parameters }) => parameters.some((each) => ['tags', 'id'].includes(each.name)));

export function argsOf(name: CommandName, typed: Known, msg: Message, password: unknown): Known {
  const { parameters, writesAnyTag } = rowOf(name);
  const given = isRecord(msg.payload) && !(msg.payload instanceof Date) ? msg.payload : undefined;
  const args: Known = {
    ...filled({ source: msg.source }),
    ...filled(given ?? {}),
    ...filled(typed),
    ...filled({ password }),
  };
  // A read wired in names the tag. It must never become the new EPC of whichever tag answers.
  if (writesAnyTag && given && 'epc' in given) args.id = filled(typed).id;
  if (!writesAnyTag && args.mask === undefined) args.id ??= tagIn(msg).epc;

  const lacking = parameters.filter(
    (each) => !each.optional && each.default === undefined && args[each.name] === undefined,
  );
  // An inject node's timestamp is a payload too, so it stands for no parameter of a tag.
  if (lacking.length === 1 && !given && !namesTag(name)) args[lacking[0]!.name] = msg.payload;

  for (const key of Object.keys(given ?? {})) {
    const meant = parameters.find((each) => each.name !== key && loosely(each.name) === loosely(key));
    if (meant) throw invalid(`payload has ${key}, but the parameter is spelled ${meant.name}.`);
  }
  if (name === CUSTOM) checkOptional('data', secret(hex(1, 128)), args.data);
  return args;
}

/** A password that was mistyped is nearly the password, so its length is enough. */
const mayBePassword = (value: unknown) =>
  value instanceof Uint8Array ||
  ((typeof value === 'string' || typeof value === 'number' || Array.isArray(value)) && String(value).length >= 7);

/** A bank that is missing or misspelt may have meant the reserved one. */
const hasUnclearBank = (name: CommandName, args: Known) =>
  rowOf(name).parameters.some((each) => each.name === 'bank' && each.input.parse(args.bank ?? '') === undefined);

/** Takes passwords out of the payload of a message that has failed. With no `name`, it may have been any command. */
export function scrub(msg: Message, name?: CommandName, typed: Known = {}): void {
  const { payload } = msg;
  if (isRecord(payload) && payload.type !== 'Buffer') {
    const args = { ...payload, ...filled(typed) };
    const inData = !name || name === CUSTOM || touchesPasswords(args) || hasUnclearBank(name, args);
    const isSecret = (key: string) => /pas+w|pwd|^pass$/i.test(key) || (inData && /^(data|mask)$/i.test(key));
    if (Object.keys(payload).some(isSecret))
      msg.payload = Object.fromEntries(Object.entries(payload).filter(([key]) => !isSecret(key)));
  } else if (
    name ? rowOf(name).parameters.some(({ input }) => input.secret) : isRecord(payload) || mayBePassword(payload)
  ) {
    delete msg.payload;
  }
}

/** Records become tag reads that keep the SDK's names too, and a number that has a name gets it as `meaning`. */
export function resultOf(name: CommandName, result: unknown, reader: string, source = 'Source_0'): Known {
  const [first] = rowOf(name).reply.flatMap((field) => field.parameters);
  if (first?.name === 'tags') {
    const time = Date.now();
    const read = (record: TagRecord) => ({
      ...filled({ ...record }),
      ...toRead(record, ALL_PARTS, reader, source, time),
    });
    return { payload: (result as TagRecord[]).map(read) };
  }
  const names = first?.input.names;
  return { payload: result, ...(names && { meaning: names[Number(result)] ?? String(result) }) };
}
