// The tag that a message asks a node to act on.
import { invalid } from '../../src/errors';
import { isBlank, isRecord, type HexInput } from '../../src/input';
import type { TagOptions } from '../../src/reader/access/choice';
import type { Message } from './node';
import type { Values } from './settings';
import type { tagSettings } from './tag-settings';

const readIn = ({ payload }: Message) => (isRecord(payload) && !isBlank(payload.epc) ? payload : undefined);

export const epcIn = (msg: Message) => (isBlank(msg.epc) ? readIn(msg)?.epc : msg.epc) as HexInput | undefined;
export const sourceIn = (msg: Message) => readIn(msg)?.source as string | undefined;

export function tagOf(
  settings: Values<typeof tagSettings>,
  msg: Message,
  password: unknown,
  signal: AbortSignal,
): TagOptions {
  const { select, mask, maskBank, maskAddress, maskBits } = settings;
  const common = { source: settings.source ?? sourceIn(msg), password: password as HexInput | undefined, signal };
  if (select === 'only') return { ...common, only: true };
  if (select === 'mask') return { ...common, mask, maskBank, maskAddress, maskBits };
  const epc = epcIn(msg);
  if (epc === undefined) {
    throw invalid('epc is missing. Wire an inventory node with one message per read in front, or set msg.epc.');
  }
  return { ...common, epc };
}

/** The payload may not be the read any more, so the next node finds the tag and its source beside it. */
export function nameTag(msg: Message, epc: string, { source }: TagOptions): void {
  msg.epc = epc;
  if (source !== undefined) msg.source = source;
}
