// GS1 keys, as barcodes and ERPs have them, to and from the fields of an EPC URI.
import { invalid } from '../errors';
import type { Elements } from './ais';

export function checkDigit(digits: string): number {
  let sum = 0;
  for (let i = 0; i < digits.length; i++) sum += (digits.charCodeAt(i) - 48) * ((digits.length - i) % 2 ? 3 : 1);
  return (10 - (sum % 10)) % 10;
}

export function assertCheckDigit(name: string, key: string): void {
  const right = checkDigit(key.slice(0, -1));
  if (String(right) === key.at(-1)) return;
  throw invalid(`${name} ${key} has a wrong check digit: it should end in ${right}. Check it for a typing error.`);
}

export type KeyName = 'gtin' | 'sscc' | 'gln' | 'grai' | 'giai' | 'gsrn' | 'gsrnp' | 'gdti' | 'gcn' | 'cpid' | 'itip';

export interface Key {
  name: KeyName;
  /** The application identifier of the key. */
  ai: string;
  /** That of the serial, where it is not simply appended to the key. */
  serialAi?: string;
  appendsSerial?: boolean;
  /** What the element string has in front of the key. */
  pad?: string;
  /** Its digits, up to and with the check digit. A key with no `length` is free text behind the company prefix. */
  length?: number;
  /** The first digit of the reference stands in front of the company prefix. */
  leadingDigit?: boolean;
  /** Two-digit fields behind the check digit. */
  pairs?: number;
  /** The serial that stands for none. */
  noSerial?: string;
}

/** By the family of schemes that holds each. */
export const KEYS: Record<string, Key> = {
  sgtin: { name: 'gtin', ai: '01', serialAi: '21', length: 14, leadingDigit: true },
  sscc: { name: 'sscc', ai: '00', length: 18, leadingDigit: true },
  sgln: { name: 'gln', ai: '414', serialAi: '254', length: 13, noSerial: '0' },
  grai: { name: 'grai', ai: '8003', pad: '0', length: 13, appendsSerial: true },
  giai: { name: 'giai', ai: '8004' },
  gsrn: { name: 'gsrn', ai: '8018', length: 18 },
  gsrnp: { name: 'gsrnp', ai: '8017', length: 18 },
  gdti: { name: 'gdti', ai: '253', length: 13, appendsSerial: true },
  sgcn: { name: 'gcn', ai: '255', length: 13, appendsSerial: true },
  cpi: { name: 'cpid', ai: '8010', serialAi: '8011' },
  itip: { name: 'itip', ai: '8006', serialAi: '21', length: 14, leadingDigit: true, pairs: 2 },
};

/** A key and its serial as elements. These alone say what a tag stands for, whatever else it holds. */
export function ownElements({ ai, serialAi, pad = '', noSerial }: Key, value: string, serial = ''): Elements {
  if (!serialAi) return [[ai, pad + value + serial]];
  const elements: Elements = [[ai, value]];
  return serial === '' || serial === noSerial ? elements : [...elements, [serialAi, serial]];
}

/** The reverse of `ownElements`. The key's AI must be among them. */
export function keyAndSerial(key: Key, elements: Elements): { value: string; serial?: string } {
  const valueOf = (wanted?: string) => elements.find(([ai]) => ai === wanted)?.[1];
  const { pad = '', length = 0 } = key;
  const whole = valueOf(key.ai)!;
  if (!key.appendsSerial) return { value: whole, serial: valueOf(key.serialAi) };
  if (!whole.startsWith(pad)) throw invalid(`(${key.ai}) must begin with ${pad}, not ${JSON.stringify(whole)}.`);
  return { value: whole.slice(pad.length, pad.length + length), serial: whole.slice(pad.length + length) || undefined };
}

/** `fields` are the company prefix, the reference and any pairs. */
export function keyOf({ length, leadingDigit }: Key, [company = '', reference = '', ...pairs]: string[]): string {
  if (!length) return company + reference;
  const body = leadingDigit ? reference.slice(0, 1) + company + reference.slice(1) : company + reference;
  return body + checkDigit(body) + pairs.join('');
}

export function fieldsOf(key: Key, value: string, prefixLength: number): string[] {
  const { name, length, pairs = 0 } = key;
  if (!length) return [value.slice(0, prefixLength), value.slice(prefixLength)];
  const total = length + 2 * pairs;
  if (!new RegExp(`^\\d{${total}}$`).test(value)) {
    throw invalid(
      `${name} must be ${name === 'gtin' ? '8, 12, 13 or 14' : total} digits, not ${JSON.stringify(value)}.`,
    );
  }
  assertCheckDigit(name, value.slice(0, length));
  const start = key.leadingDigit ? 1 : 0;
  const reference = value.slice(0, start) + value.slice(start + prefixLength, length - 1);
  return [value.slice(start, start + prefixLength), reference, ...(value.slice(length).match(/../g) ?? [])];
}
