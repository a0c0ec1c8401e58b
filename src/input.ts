// Values as people type them. The editor runs this file too, so it uses nothing of Node.js.
import { invalid } from './errors';

export interface Input<T> {
  kind: 'integer' | 'decimal' | 'boolean' | 'text' | 'hex' | 'password' | 'choice' | 'other';
  /** Completes "… must be". */
  needs: string;
  /** Gives undefined for a value that does not fit. */
  parse(value: unknown): T | undefined;
  min?: number;
  max?: number;
  names?: readonly string[];
  /** The value is never repeated in an error or a trace. */
  secret?: boolean;
}

export type HexInput = string | Uint8Array | readonly number[];

export const isBlank = (value: unknown) =>
  value === undefined || value === null || (typeof value === 'string' && value.trim() === '');

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Uint8Array);

/** The properties that are not blank. */
export const filled = (values: object): Record<string, unknown> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => !isBlank(value)));

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'number') return `the number ${value}`;
  if (typeof value === 'boolean') return String(value);
  if (value instanceof Uint8Array) return `${value.length} bytes`;
  return Array.isArray(value) ? 'that list' : 'an object';
}

/** The value in its one proper form, or INVALID_INPUT naming the field. */
export function check<T>(name: string, input: Input<T>, value: unknown): T {
  const parsed = value === undefined || value === null ? undefined : input.parse(value);
  if (parsed !== undefined) return parsed;
  if (isBlank(value)) throw invalid(`${name} is missing. It must be ${input.needs}.`);
  throw invalid(`${name} must be ${input.needs}${input.secret ? '' : `, not ${describe(value)}`}.`);
}

export const checkOptional = <T>(name: string, input: Input<T>, value: unknown): T | undefined =>
  isBlank(value) ? undefined : check(name, input, value);

function toNumber(value: unknown, pattern: RegExp): number {
  if (typeof value === 'number') return value;
  if (typeof value !== 'string') return NaN;
  const typed = value.trim().replace(/^[−–]/, '-');
  return pattern.test(typed) ? Number(typed.replace(',', '.')) : NaN;
}

export const integer = (min: number, max: number): Input<number> => ({
  kind: 'integer',
  needs: `a whole number from ${min} to ${max}`,
  min,
  max,
  parse(value) {
    // "1.000" is a thousand in Italy and one in England, so text with a separator is refused.
    const number = toNumber(value, /^([+-]?\d+|0x[\da-f]+)$/i);
    return Number.isInteger(number) && number >= min && number <= max ? number : undefined;
  },
});

export const decimal = (min: number, max: number): Input<number> => ({
  kind: 'decimal',
  needs: `a number from ${min} to ${max}`,
  min,
  max,
  parse(value) {
    const number = toNumber(value, /^[+-]?\d+([.,]\d{1,2})?$/);
    return number >= min && number <= max ? number : undefined;
  },
});

const scalar = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value).trim()
    : undefined;

export const boolean: Input<boolean> = {
  kind: 'boolean',
  needs: 'true or false, 1 or 0, "on" or "off"',
  parse(value) {
    const word = scalar(value)?.toLowerCase() ?? '';
    return ['true', '1', 'on'].includes(word) ? true : ['false', '0', 'off'].includes(word) ? false : undefined;
  },
};

export const matching = (pattern: RegExp, needs: string): Input<string> => ({
  kind: 'text',
  needs,
  parse(value) {
    const typed = typeof value === 'boolean' ? undefined : scalar(value);
    return typed !== undefined && pattern.test(typed) ? typed : undefined;
  },
});

export const text = matching(/\S/, 'text');

export const ascii = (max: number) => matching(new RegExp(`^[ -~]{1,${max}}$`), `1 to ${max} ASCII characters`);

const IPV4 = Array(4).fill('(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)').join('\\.');

export const ipv4 = matching(new RegExp(`^${IPV4}$`), 'an IPv4 address');

export const hostName = matching(
  // Digits and dots alone must be a whole address: the system would make another one of 10.0.1 or 010.0.0.1.
  new RegExp(`^(${IPV4}|(?![\\d.]+$)[\\w-]+(\\.[\\w-]+)*\\.?|[\\da-f]*:[\\da-f]*:[\\da-f:.]*(%[\\w.-]+)?)$`, 'i'),
  'an IP address or a host name, without a port or a protocol',
);

export const port = integer(1, 65535);

export const baudRate = integer(300, 4_000_000);

export const secret = <T>(input: Input<T>): Input<T> => ({ ...input, secret: true });

/** A name without what people spell differently. */
export const loosely = (name: string) => name.toLowerCase().replace(/[\s_-]/g, '');

function indexIn(names: readonly string[], value: unknown): number {
  const word = loosely(scalar(value) ?? '');
  return word === '' ? -1 : names.findIndex((name) => loosely(name) === word);
}

/** One of some words, in any case. With `numbered`, its position in the list does too. */
export const choice = <const T extends string>(names: readonly T[], numbered = false): Input<T> => ({
  kind: 'choice',
  needs: `one of ${names.join(', ')}`,
  names,
  parse: (value) => names[indexIn(names, value)] ?? (numbered ? names[toNumber(value, /^\d+$/)] : undefined),
});

/** A number of the protocol, by name or by value. An empty name is a gap; `max` admits numbers that have no name. */
export const enumeration = (names: readonly string[], max?: number): Input<number> => ({
  kind: 'choice',
  needs: `one of ${names.flatMap((name, i) => (name ? `${name} (${i})` : [])).join(', ')}`,
  names,
  max,
  parse(value) {
    const index = indexIn(names, value);
    if (index >= 0) return index;
    const number = integer(0, max ?? names.length).parse(value);
    return number !== undefined && (max !== undefined || names[number]) ? number : undefined;
  },
});

export const listOf = <T>(item: Input<T>, needs: string): Input<T[]> => ({
  kind: 'text',
  needs,
  parse(value) {
    const items = Array.isArray(value) ? value : (scalar(value)?.split(/[\s,;]+/) ?? [value]);
    const parsed = items.filter((each) => each !== '').map((each) => item.parse(each));
    return parsed.length === 0 || parsed.includes(undefined) ? undefined : [...new Set(parsed as T[])];
  },
});

function toHex(value: unknown): string | undefined {
  if (typeof value === 'string') {
    const groups = value
      .split(/[\s:\u2010-\u2015\u200b-]+/)
      .filter((group) => group !== '')
      .map((group) => group.replace(/^0x(?=.)/i, ''));
    // "1:2:3:4" could be four bytes or two.
    if (groups.length > 1 && groups.every((g) => g.length <= 2) && groups.slice(0, -1).some((g) => g.length < 2))
      return;
    const digits = groups.join('');
    return /^[\da-f]*$/i.test(digits) ? digits.toUpperCase() : undefined;
  }
  const bytes: unknown = isRecord(value) && value.type === 'Buffer' ? value.data : value;
  if (!(bytes instanceof Uint8Array) && !Array.isArray(bytes)) return;
  const list: unknown[] = Array.from(bytes);
  if (!list.every((byte): byte is number => Number.isInteger(byte) && Number(byte) >= 0 && Number(byte) <= 255)) return;
  return list.map((byte) => byte.toString(16).padStart(2, '0').toUpperCase()).join('');
}

const hexOf = (needs: string, min: number, max: number, step: number): Input<string> => ({
  kind: 'hex',
  needs,
  parse(value) {
    const digits = toHex(value);
    const length = digits?.length ?? -1;
    return length >= min && length <= max && length % step === 0 ? digits : undefined;
  },
});

/** Whole bytes, as upper-case hex. */
export const hex = (min: number, max: number) =>
  hexOf(
    `${min === max ? min : `${min} to ${max}`} bytes as hex text (two digits a byte) or a Buffer`,
    min * 2,
    max * 2,
    2,
  );

/** Any count of hex digits, for masks and prefixes. */
export const hexDigits = hexOf('1 to 128 hex digits', 1, 128, 1);

export const tagId = hex(1, 64);

/** An EPC that a Gen2 tag can hold. */
export const epcWords = hexOf('2 to 62 bytes as hex, in whole words of 4 digits', 4, 124, 4);

export const password: Input<string> = secret({ ...hexOf('8 hex digits as text', 8, 8, 2), kind: 'password' });
