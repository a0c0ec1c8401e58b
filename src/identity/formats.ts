// How TDS 2 stores the value of an AI. ais.ts says which AI has which format.
import { invalid } from '../errors';
import { AI_FORMATS } from './ais';
import { ALPHABETS, CAPITALS, listed, MALFORMED, NUMERIC } from './alphabets';
import { quoted } from './gs1-text';
import { assertCheckDigit } from './keys';
import { binary, type Bits } from './segments';

interface Format {
  /** Completes "… must be". */
  needs: string;
  /** Of the text, where it is always the same. */
  length?: number;
  /** The one test of a value, in both directions. */
  accepts(text: string): boolean;
  encode(text: string): string;
  decode(bits: Bits): string;
}

const matches = (pattern: RegExp) => (text: string) => pattern.test(text);
const countWidth = (max: number) => max.toString(2).length;
const NIBBLES = listed('0123456789', 4, /^\d*$/);
const LETTERS = listed(CAPITALS, 6, /^[A-Z]*$/);

const fixedDigits = (alphabet: typeof NUMERIC) => (length: number) => ({
  needs: `${length} digits`,
  length,
  accepts: (text: string) => text.length === length && alphabet.fits.test(text),
  encode: (text: string) => alphabet.encode(text),
  decode: (bits: Bits) => alphabet.decode(bits, length),
});

const number = (max: number): Format => ({
  needs: `up to ${max} digits`,
  accepts: (text) => text.length <= max && NUMERIC.fits.test(text),
  encode: (text) => binary(text.length, countWidth(max)) + NUMERIC.encode(text),
  decode: (bits) => NUMERIC.decode(bits, bits.small(countWidth(max))),
});

const text = (max: number): Format => ({
  needs: `up to ${max} letters, digits or any of !"%&'()*+,-./:;<=>?_`,
  accepts: (value) => value.length <= max && ALPHABETS.some(({ fits }) => fits.test(value)),
  encode: (value) =>
    ALPHABETS.flatMap((alphabet, i) =>
      alphabet.fits.test(value) ? binary(i, 3) + binary(value.length, countWidth(max)) + alphabet.encode(value) : [],
    ).reduce((best, each) => (each.length < best.length ? each : best)),
  decode(bits) {
    const alphabet = ALPHABETS[bits.small(3)];
    const value = alphabet?.decode(bits, bits.small(countWidth(max)));
    if (value === undefined || !alphabet!.fits.test(value)) throw MALFORMED;
    return value;
  },
});

const TAIL = text(30);
const [END, MORE] = ['1111', '1110'];

const digitsThenText: Format = {
  needs: `a GS1 company prefix and a reference, in all ${TAIL.needs}`,
  accepts: (value) => /^\d/.test(value) && TAIL.accepts(value),
  encode(value) {
    const rest = value.replace(/^\d+/, '');
    return NIBBLES.encode(value.slice(0, value.length - rest.length)) + (rest ? MORE + TAIL.encode(rest) : END);
  },
  decode(bits) {
    let value = '';
    for (let group; (group = bits.take(4)) !== END; value += parseInt(group, 2)) {
      if (group === MORE && value) return value + TAIL.decode(bits);
      if (group > '1001' || bits.left < 0) throw MALFORMED;
    }
    return value;
  },
};

/** The bits of the year, month, day, hour, minute and second. */
const CLOCK_BITS = [7, 4, 5, 5, 6, 6];
const pairsOf = (digits: string) => digits.match(/../g)!.map(Number);
const clockBits = (digits: string) =>
  pairsOf(digits)
    .map((value, i) => binary(value, CLOCK_BITS[i]!))
    .join('');

function readClock(bits: Bits, fields: number): string {
  const values = CLOCK_BITS.slice(0, fields).map((width) => bits.small(width));
  if (values[0]! > 99) throw MALFORMED;
  return values.map((value) => String(value).padStart(2, '0')).join('');
}

/** Day 00 means the end of the month. */
function isClock(digits: string, ...lengths: number[]): boolean {
  if (!lengths.includes(digits.length) || /\D/.test(digits)) return false;
  const [year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = pairsOf(digits);
  const days = new Date(Date.UTC(2000 + year, month, 0)).getUTCDate();
  const isTime = minute < 60 && second < 60 && (hour < 24 || hour + minute + second === 24);
  return month >= 1 && month <= 12 && day <= days && isTime;
}

const clock = (needs: string, length: number): Format => ({
  needs,
  accepts: (value) => isClock(value, length),
  encode: clockBits,
  decode: (bits) => readClock(bits, length / 2),
});

/** The position of each is the number that the EPC stores. */
const TIMESTAMP_LENGTHS = [8, 10, 12, 6];

const bit = (off: string, on: string, needs: string): Format => ({
  needs,
  accepts: (value) => value === off || value === on,
  encode: (value) => (value === on ? '1' : '0'),
  decode: (bits) => (bits.small(1) ? on : off),
});

const FORMATS: Record<string, (size: number) => Format> = {
  digits: fixedDigits(NIBBLES),
  packed: fixedDigits(NUMERIC),
  number,
  text,
  digitsThenText: () => digitsThenText,
  date: () => clock('a date as YYMMDD', 6),
  dateTime: () => clock('a time as YYMMDDhhmm', 10),
  dateRange: () => ({
    needs: 'one or two dates as YYMMDD',
    accepts: (value) => isClock(value.slice(0, 6), 6) && (value.length === 6 || isClock(value.slice(6), 6)),
    encode: (value) => (value.length > 6 ? '1' : '0') + value.match(/.{6}/g)!.map(clockBits).join(''),
    decode: (bits) => Array.from({ length: 1 + bits.small(1) }, () => readClock(bits, 3)).join(''),
  }),
  timestamp: () => ({
    needs: 'a date as YYMMDD, which hh, mm and ss may follow',
    accepts: (value) => isClock(value, ...TIMESTAMP_LENGTHS),
    encode: (value) => binary(TIMESTAMP_LENGTHS.indexOf(value.length), 2) + clockBits(value),
    decode: (bits) => readClock(bits, TIMESTAMP_LENGTHS[bits.small(2)]! / 2),
  }),
  country: () => ({ ...fixedDigits(LETTERS)(2), needs: 'two capital letters' }),
  flag: () => bit('0', '1', '0 or 1'),
  minus: () => bit('', '-', 'a minus sign or nothing'),
  sequence: () => ({
    needs: 'two digits from 1 to 9 with / between them',
    accepts: matches(/^[1-9]\/[1-9]$/),
    encode: (value) => NIBBLES.encode(value.replace('/', '')),
    decode: (bits) => [...NIBBLES.decode(bits, 2)].join('/'),
  }),
};

/** A name such as `text20` is a format and its size. */
export const formatNamed = (name: string) => FORMATS[name.replace(/\d+$/, '')]!(Number(/\d*$/.exec(name)![0]));

const known = new Map<string, Format[]>();

function formatsOf(ai: string): Format[] {
  const formats = known.get(ai) ?? AI_FORMATS.get(ai)?.map(formatNamed);
  if (!formats) throw invalid(`(${ai}) cannot be stored in an EPC. Leave it out.`);
  known.set(ai, formats);
  return formats;
}

/** These AIs begin with a key, and it has this many digits up to and with its check digit. */
const CHECKED: [RegExp, number][] = [
  [/^(00|8017|8018)$/, 18],
  [/^(01|02|8003|8006|8026)$/, 14],
  [/^(253|255|41\d)$/, 13],
];

/** The value in one part for each of its formats. Throws INVALID_INPUT for one that the AI cannot have. */
function partsOf(ai: string, value: string, formats: Format[]): string[] {
  const parts = formats.length === 1 ? [value] : [value.slice(0, formats[0]!.length), value.slice(formats[0]!.length)];
  const hasOwnCharacters = ai === '8010' ? /^[\dA-Z#/-]+$/.test(value) : !value.includes('#');
  if (value === '' || !hasOwnCharacters || !formats.every((format, i) => format.accepts(parts[i]!))) {
    const needs =
      ai === '8010' ? 'up to 30 digits, capitals, #, - or /' : formats.map((each) => each.needs).join(' and ');
    throw invalid(`(${ai}) must be ${needs}, not ${quoted(value)}.`);
  }
  if (ai === '8003' && value[0] !== '0') throw invalid(`(8003) must begin with 0, not ${quoted(value)}.`);
  const length = CHECKED.find(([ais]) => ais.test(ai))?.[1];
  if (length) assertCheckDigit(`(${ai})`, value.slice(0, length));
  return parts;
}

export function encodeValue(ai: string, value: string): string {
  const formats = formatsOf(ai);
  return partsOf(ai, value, formats)
    .map((part, i) => formats[i]!.encode(part))
    .join('');
}

/** Throws for bits that are no value of this AI. `ifEmpty` stands in for a value of no characters. */
export function decodeValue(ai: string, bits: Bits, ifEmpty = ''): string {
  const formats = formatsOf(ai);
  const value = formats.map((format) => format.decode(bits)).join('') || ifEmpty;
  partsOf(ai, value, formats);
  return value;
}
