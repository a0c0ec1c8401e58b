// GS1 keys, as barcodes and ERPs have them, to and from the fields of an EPC URI.
import { invalid } from '../errors';

export function checkDigit(digits: string): number {
  const sum = [...digits].reverse().reduce((sum, digit, i) => sum + Number(digit) * (i % 2 ? 1 : 3), 0);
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
