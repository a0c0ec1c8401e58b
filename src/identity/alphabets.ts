// The six ways in which TDS 2 packs text. An encoder takes the shortest that fits, and a decoder takes any.
import { invalid } from '../errors';
import { binary, type Bits } from './segments';

export interface Alphabet {
  fits: RegExp;
  encode(text: string): string;
  /** Reads `count` characters. The caller checks them against `fits`. */
  decode(bits: Bits, count: number): string;
}

/** What a decoder throws for bits that no encoder writes. Nobody sees its text, so one error serves for all. */
export const MALFORMED = invalid('These bits are no EPC.');

const widthOf = (digits: number) => (digits ? (10n ** BigInt(digits) - 1n).toString(2).length : 0);

/** The digits as one number. */
export const NUMERIC: Alphabet = {
  fits: /^\d*$/,
  encode: (text) => text && binary(BigInt(text), widthOf(text.length)),
  decode(bits, count) {
    const text = count ? String(bits.number(widthOf(count))).padStart(count, '0') : '';
    if (text.length > count) throw MALFORMED;
    return text;
  },
};

/** Each character as its position in `characters`. */
export const listed = (characters: string, width: number, fits: RegExp): Alphabet => ({
  fits,
  encode: (text) => [...text].map((char) => binary(characters.indexOf(char), width)).join(''),
  decode: (bits, count) => Array.from({ length: count }, () => characters[bits.small(width)] ?? '~').join(''),
});

export const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const DIGITS = '0123456789';
const ASCII = String.fromCharCode(...Array(128).keys());
/** The space stands for the filler. */
const CODE_40_CHARACTERS = ` ${CAPITALS}-.:${DIGITS}`;

/** Three characters in 16 bits. */
export const CODE_40: Alphabet = {
  fits: /^[A-Z\d.:-]*$/,
  encode: (text) =>
    (text.match(/.{1,3}/g) ?? [])
      .map((three) => [...three.padEnd(3)].reduce((sum, char) => sum * 40 + CODE_40_CHARACTERS.indexOf(char), 0))
      .map((value) => binary(value + 1, 16))
      .join(''),
  decode(bits, count) {
    let text = '';
    while (text.length < count) {
      const value = bits.small(16) - 1;
      if (value < 0 || value >= 40 ** 3) throw MALFORMED;
      for (const weight of [1600, 40, 1]) text += CODE_40_CHARACTERS[Math.floor(value / weight) % 40];
    }
    if (text.slice(count).trim() !== '') throw MALFORMED;
    return text.slice(0, count);
  },
};

export const SEVEN_BIT = listed(ASCII, 7, /^[!"#%-?A-Z_a-z]*$/);

/** The position of each is the number that the EPC stores. */
export const ALPHABETS: Alphabet[] = [
  NUMERIC,
  listed(`${DIGITS}ABCDEF`, 4, /^[\dA-F]*$/),
  listed(`${DIGITS}abcdef`, 4, /^[\da-f]*$/),
  listed(`${CAPITALS}${CAPITALS.toLowerCase()}${DIGITS}-_`, 6, /^[\w-]*$/),
  SEVEN_BIT,
  CODE_40,
];
