// The + and ++ schemes of TDS 2. They store a GS1 key whole, and other AIs may follow it.
import { invalid } from '../errors';
import { aiLength, type Elements } from './ais';
import { MALFORMED } from './alphabets';
import { decodeValue, encodeValue, formatNamed } from './formats';
import { decodeHostname, encodeHostname } from './hostname';
import { keyAndSerial, ownElements } from './keys';
import type { PlusScheme } from './schemes';
import { binary, bitsOfHex, type Bits } from './segments';

export interface PlusContent {
  filter: number;
  value: string;
  serial?: string;
  /** What is no part of the identity, such as a lot. The date of a DSGTIN is the first. */
  others: Elements;
  hostname?: string;
}

/** The dates that a DSGTIN can have in front. The position of each is the number that the EPC stores. */
const DATE_AIS = ['11', '13', '15', '16', '17', '7006', '7007'];
const DATE = formatNamed('date');
/** What the length in a PC word allows. */
const MAX_BITS = 496;

/** `bits` begin behind the header. Throws INVALID_INPUT for bits that are not of this scheme. */
export function decodePlus({ key, hasDate, hasHostname }: PlusScheme, bits: Bits): PlusContent {
  // The first bit tells readers that AIs follow. What really follows is read, whatever it says.
  const filter = bits.small(4) & 7;
  const others: Elements = [];
  if (hasDate) {
    const [ai, date] = [DATE_AIS[bits.small(4)], DATE.decode(bits)];
    if (!ai || !DATE.accepts(date)) throw MALFORMED;
    others.push([ai, date]);
  }
  const own: Elements = [[key.ai, decodeValue(key.ai, bits)]];
  if (key.serialAi) own.push([key.serialAi, decodeValue(key.serialAi, bits, key.noSerial)]);
  const { value, serial } = keyAndSerial(key, own);
  if (key.appendsSerial && !serial) throw MALFORMED;
  const hostname = hasHostname ? decodeHostname(bits) : undefined;
  const digits = (count: number) => Array.from({ length: count }, () => bits.small(4).toString(16)).join('');
  while (bits.left >= 8 && !bits.onlyZerosLeft) {
    const start = digits(2);
    const ai = start + digits((aiLength(start) ?? 2) - 2);
    if ([...own, ...others].some(([earlier]) => earlier === ai)) throw MALFORMED;
    others.push([ai, decodeValue(ai, bits)]);
  }
  if (bits.left < 0) throw MALFORMED;
  return { filter, value, serial, others, hostname };
}

function dateBits(date?: Elements[number]): string {
  if (!date) throw invalid(`a date is needed: give expiry, or one of the AIs ${DATE_AIS.join(', ')}.`);
  const [ai, value] = date;
  if (!DATE.accepts(value)) throw invalid(`(${ai}) must be ${DATE.needs}, not ${JSON.stringify(value)}.`);
  return binary(DATE_AIS.indexOf(ai), 4) + DATE.encode(value);
}

export function encodePlus(scheme: PlusScheme, { filter, value, serial, others, hostname }: PlusContent): string {
  const { key, header, hasDate, hasHostname } = scheme;
  if (filter > 7) throw invalid(`filter must be a number from 0 to 7, not ${filter}.`);
  if (hasHostname && !hostname) throw invalid('hostname is missing. Set it, or give a Digital Link.');
  const date = hasDate ? others.find(([ai]) => DATE_AIS.includes(ai)) : undefined;
  const following = others.filter((element) => element !== date);
  // An SGLN with no extension stores the text 0, as the older schemes do.
  const own = ownElements({ ...key, noSerial: undefined }, value, serial);
  const twice = following.find(([ai]) => own.some(([each]) => each === ai));
  if (twice) throw invalid(`(${twice[0]}) is part of the identity, and cannot follow it too.`);
  const bits = [
    binary(header, 8) + (following.length > 0 ? '1' : '0') + binary(filter, 3),
    hasDate ? dateBits(date) : '',
    ...own.map(([ai, text]) => encodeValue(ai, text)),
    hasHostname ? encodeHostname(hostname!) : '',
    ...following.map(([ai, text]) => bitsOfHex(ai) + encodeValue(ai, text)),
  ].join('');
  if (bits.length > MAX_BITS)
    throw invalid(`this takes ${bits.length} bits, and an EPC has at most ${MAX_BITS}. Leave something out.`);
  return bits;
}
