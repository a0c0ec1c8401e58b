import { Flag } from '../protocol/attributes';
import { encodeReply, type Request } from '../protocol/codec';
import type { Habits } from './models';

const LENGTH_AT = 8;

/** The bytes of a command's answer, with the length that this model gives them. */
export function replyTo({ name, values }: Request, id: number, result: object, { overflow }: Habits): Buffer {
  const bytes = encodeReply(name, id, result, true);
  const openEnded =
    name === 'GetBufferedData' ||
    Number(values.flags ?? 0) & Flag.framed ||
    (bytes.length > 0xffff && overflow === 'open');
  if (!openEnded) bytes.writeUInt16BE(bytes.length & 0xffff, LENGTH_AT);
  return bytes;
}
