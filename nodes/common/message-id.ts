// Node-RED makes a message's ID from eight random numbers, which costs more than decoding the read in that message.
// These IDs have the same form, and take their random part once for 4,096 messages.
import { randomBytes } from 'node:crypto';

const ENDINGS = Array.from({ length: 0x1000 }, (_, i) => i.toString(16).padStart(3, '0'));
let stem = '';
let next = ENDINGS.length;

export function messageId(): string {
  if (next === ENDINGS.length) [stem, next] = [randomBytes(7).toString('hex').slice(1), 0];
  return stem + ENDINGS[next++]!;
}
