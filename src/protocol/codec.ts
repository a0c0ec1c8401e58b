// Requests and replies by name, in both directions.
import { CaenError, messageOf } from '../errors';
import { check, isBlank, secret } from '../input';
import { commandOfCode, rowOf, type CommandName, type Result } from './commands';
import { Cursor, readAll, writeAll } from './field';
import { encodeFrame, REPLY, REQUEST, resultAvp, type Avp, type Frame } from './frames';
import { touchesPasswords } from './names';
import { resultError } from './results';

const TAG_NOT_PRESENT = 202;

/** A request whose values are checked, and that lacks only its message ID. */
export interface Request<Name extends CommandName = CommandName> {
  name: Name;
  values: Record<string, unknown>;
  avps: Avp[];
}

/** Throws INVALID_INPUT, naming the parameter. */
export function prepare<Name extends CommandName>(name: Name, args: unknown = {}): Request<Name> {
  const row = rowOf(name);
  const values: Record<string, unknown> = {};
  const given = args as Record<string, unknown>;
  for (const { name, input, optional, default: usual } of row.parameters) {
    const mayLack = optional || usual !== undefined;
    const hidden = input.kind === 'hex' && touchesPasswords(given);
    values[name] = mayLack && isBlank(given[name]) ? usual : check(name, hidden ? secret(input) : input, given[name]);
  }
  return { name, values, avps: writeAll(row.request, values) };
}

export function isIrreversible({ name, values }: Request): boolean {
  const { irreversible = false } = rowOf(name);
  return typeof irreversible === 'function' ? irreversible(values as never) : irreversible;
}

export const encodeRequest = (request: Request, id: number) =>
  encodeFrame(REQUEST, id, rowOf(request.name).code, request.avps);

/** The result of a command. Throws the reader's refusal, or PROTOCOL_ERROR. */
export function decodeReply<Name extends CommandName>(name: Name, frame: Frame): Result<Name> {
  const row = rowOf(name);
  if (row.presence && (frame.result === 0 || frame.result === TAG_NOT_PRESENT)) {
    return (frame.result === 0) as Result<Name>;
  }
  if (frame.result) throw resultError(name, frame.result);
  try {
    if (frame.result === undefined) throw new Error('it has no ResultCode');
    if (frame.command !== row.code) throw new Error('it names another command');
    const values = readAll(row.reply, new Cursor(frame.avps));
    const all = Object.values(values);
    return (all.length > 1 ? values : (all[0] ?? null)) as Result<Name>;
  } catch (error) {
    throw garbled(name, messageOf(error));
  }
}

export const garbled = (name: string, cause: string) =>
  new CaenError(
    'PROTOCOL_ERROR',
    `The reply to ${name} could not be read: ${cause}. Check the cable, or switch on trace and report it.`,
  );

/** Gives undefined for an unknown command, and throws for a malformed one. */
export function decodeRequest(frame: Frame): Request | undefined {
  const name = commandOfCode(frame.command);
  if (!name) return;
  const cursor = new Cursor(frame.avps, true);
  const values = readAll(rowOf(name).request, cursor);
  if (cursor.rest().length > 0) throw new CaenError('PROTOCOL_ERROR', 'it has an attribute out of place');
  return { name, values, avps: frame.avps };
}

export const encodeReply = (name: CommandName, id: number, values: object, openEnded = false) =>
  encodeFrame(REPLY, id, rowOf(name).code, [...writeAll(rowOf(name).reply, values), resultAvp(0)], openEnded);

export const encodeRefusal = (command: number, id: number, result: number) =>
  encodeFrame(REPLY, id, command, [resultAvp(result)]);
