// The ways in which the EPC Tag Data Standard turns the fields of a URI into bits. Bits are strings of 0 and 1 here.
import { invalid } from '../errors';

const NIBBLES = Array.from({ length: 16 }, (_, value) => value.toString(2).padStart(4, '0'));

export function bitsOfHex(hex: string): string {
  let bits = '';
  for (const digit of hex) bits += NIBBLES[parseInt(digit, 16)];
  return bits;
}

export class Bits {
  private at = 0;

  constructor(private readonly bits: string) {}

  static ofHex(hex: string): Bits {
    return new Bits(bitsOfHex(hex));
  }

  /** Below zero once more has been taken than there was. */
  get left(): number {
    return this.bits.length - this.at;
  }

  get onlyZerosLeft(): boolean {
    return !this.bits.includes('1', this.at);
  }

  /** Beyond the end it gives zeros. */
  take(count: number): string {
    return this.bits.slice(this.at, (this.at += count)).padEnd(count, '0');
  }

  /** Up to 53 bits. */
  small(count: number): number {
    let value = 0;
    for (const end = this.at + count; this.at < end; this.at++)
      value = value * 2 + (this.bits.charCodeAt(this.at) === 49 ? 1 : 0);
    return value;
  }

  number(count: number): number | bigint {
    return count <= 53 ? this.small(count) : BigInt(`0b${this.take(count)}`);
  }
}

export interface Segment {
  /** The URI fields that it holds. */
  names: string[];
  decode(bits: Bits): string[];
  /** Throws INVALID_INPUT for fields that it cannot hold. */
  encode(fields: string[]): string;
}

export const binary = (value: bigint | number, width: number) => value.toString(2).padStart(width, '0');
const codesOf = (text: string) => [...text].map((char) => char.charCodeAt(0));

function one(
  name: string,
  decode: (bits: Bits) => string,
  encode: (field: string) => string | false,
  needs: string,
): Segment {
  return {
    names: [name],
    decode: (bits) => [decode(bits)],
    encode([field = '']) {
      const bits = encode(field);
      if (bits === false) throw invalid(`${name} must be ${needs}, not ${JSON.stringify(field)}`);
      return bits;
    },
  };
}

export function integer(name: string, width: number, maxDigits = 99): Segment {
  const [byBits, byDigits] = [2n ** BigInt(width) - 1n, 10n ** BigInt(maxDigits) - 1n];
  const max = byBits < byDigits ? byBits : byDigits;
  return one(
    name,
    (bits) => String(bits.number(width)),
    (field) => /^(0|[1-9]\d*)$/.test(field) && BigInt(field) <= max && binary(BigInt(field), width),
    `a number from 0 to ${max} with no leading zero`,
  );
}

export const digits = (name: string, width: number, count: number) =>
  one(
    name,
    (bits) =>
      String(bits.number(width))
        .padStart(count, '0')
        .replace(count === 0 ? '0' : '', ''),
    (field) => field.length === count && /^\d*$/.test(field) && binary(BigInt(field), width),
    `${count} digits`,
  );

/** Digits whose leading zeros count. A 1 in front keeps them. */
export const numericString = (name: string, width: number, maxDigits: number) =>
  one(
    name,
    (bits) => String(bits.number(width)).slice(1),
    (field) => /^\d+$/.test(field) && field.length <= maxDigits && binary(BigInt(`1${field}`), width),
    `1 to ${maxDigits} digits`,
  );

function characters(bits: Bits, width: number, max: number, toCode: (value: number) => number): string {
  let text = '';
  for (let value; text.length < max && (value = Number(bits.number(width))) !== 0;) {
    text += String.fromCharCode(toCode(value));
  }
  return text;
}

const toBits = (text: string, width: number) =>
  codesOf(text)
    .map((code) => binary(code % 2 ** width, width))
    .join('');

export const sevenBit = (name: string, width: number, max = Math.floor(width / 7)) =>
  one(
    name,
    (bits) => characters(new Bits(bits.take(width)), 7, max, (code) => code),
    (field) => /^[!"%-?A-Z_a-z]+$/.test(field) && field.length <= max && toBits(field, 7).padEnd(width, '0'),
    `1 to ${max} letters, digits or any of !"%&'()*+,-./:;<=>?_`,
  );

const fromSixBit = (value: number) => (value < 32 ? value + 64 : value);

/** Text of any length up to `max`, ended by six zero bits. */
export const sixBit = (name: string, pattern: RegExp, max: number) =>
  one(
    name,
    (bits) => characters(bits, 6, max + 1, fromSixBit),
    (field) => pattern.test(field) && field.length <= max && `${toBits(field, 6)}000000`,
    `up to ${max} capital letters, digits, - or /`,
  );

/** A CAGE code of five characters, behind a space, or a DoDAAC of six. */
export const cage = (charWidth: 6 | 8) =>
  one(
    'cage',
    (bits) => characters(new Bits(bits.take(6 * charWidth)), charWidth, 6, fromSixBit).replace(/^ /, ''),
    (field) => /^[0-9A-HJ-NP-Z]{5,6}$/.test(field) && toBits(field.padStart(6), charWidth),
    '5 or 6 capital letters or digits, without I and O',
  );

export const reserved = (width: number): Segment => ({
  names: [],
  decode: (bits) => (bits.take(width), []),
  encode: () => '0'.repeat(width),
});

/** The bits of a company prefix of 12 digits, 11, and so on. The position is the partition value. */
export const PREFIX_BITS = [40, 37, 34, 30, 27, 24, 20];

/** A company prefix and a reference share `width` bits and `length` characters. */
export function partition(
  width: number,
  length: number,
  reference: (width: number, length: number) => Segment,
): Segment {
  const splits = PREFIX_BITS.map((bits, value) => [
    digits('company prefix', bits, 12 - value),
    reference(width - bits, length - (12 - value)),
  ]);
  return {
    names: splits[0]!.flatMap((segment) => segment.names),
    decode: (bits) => splits[Number(bits.number(3))]?.flatMap((segment) => segment.decode(bits)) ?? ['', ''],
    encode(fields) {
      const value = 12 - fields[0]!.length;
      const split = splits[value];
      if (!split) throw invalid(`company prefix must be 6 to 12 digits, not ${JSON.stringify(fields[0])}`);
      return binary(value, 3) + split.map((segment, i) => segment.encode([fields[i]!])).join('');
    },
  };
}
