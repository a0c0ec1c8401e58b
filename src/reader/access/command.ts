// Any command of the protocol that names a tag, sent to the tag of a read and to no twin of it.
import type { HexInput } from '../../input';
import { isIrreversible, prepare } from '../../protocol/codec';
import { rowOf, type CommandName } from '../../protocol/commands';
import { notAllowed, type CommandOptions } from '../core';
import type { Line } from '../link/line';
import { chooseTag } from './choice';

export interface TagCommandOptions extends CommandOptions {
  /** The TID of the tag whose EPC is the command's `id`, as in a read. */
  tid: HexInput | null;
}

export function planTagCommand(name: CommandName, args: object, { tid, allowIrreversible }: TagCommandOptions) {
  const request = prepare(name, args);
  if (isIrreversible(request) && allowIrreversible !== true) throw notAllowed(name);
  const { source, id } = request.values as { source: string; id: string };
  const takesMask = rowOf(name).parameters.some((parameter) => parameter.name === 'mask');
  const choice = chooseTag({ source, epc: id, tid }, !takesMask);
  return async (line: Line): Promise<unknown> => {
    const { mask } = await choice.find(line);
    return line.send(mask ? prepare(name, { ...args, id: undefined, maskBits: undefined, ...mask }) : request);
  };
}
