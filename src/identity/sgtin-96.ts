// Nearly every GS1 tag is an SGTIN-96, so it has a shortcut that is several times as fast as the table of schemes.
// A property test holds the two to the same results.
import { checkDigit } from './keys';
import { PREFIX_BITS } from './segments';

export interface Sgtin96 {
  filter: number;
  company: string;
  reference: string;
  gtin: string;
  serial: string;
}

/** What the 44 bits of a company prefix and a reference are divided by, and the limit of each, by partition. */
const SPLITS = PREFIX_BITS.map((bits, i) => ({
  divisor: 2 ** (44 - bits),
  companies: 10 ** (12 - i),
  references: 10 ** (i + 1),
}));

/** Gives undefined for anything but 96 bits that are a valid SGTIN-96. */
export function readSgtin96(hex: string): Sgtin96 | undefined {
  if (!/^30[\da-f]{22}$/i.test(hex)) return;
  // 3 bits of filter, 3 of partition, 44 of company and reference, and the first 2 of the serial.
  const head = parseInt(hex.slice(2, 15), 16);
  const partition = Math.floor(head / 2 ** 46) % 8;
  const split = SPLITS[partition];
  if (!split) return;
  const both = Math.floor(head / 4) % 2 ** 44;
  const [companyNumber, referenceNumber] = [Math.floor(both / split.divisor), both % split.divisor];
  if (companyNumber >= split.companies || referenceNumber >= split.references) return;
  const company = String(companyNumber).padStart(12 - partition, '0');
  const reference = String(referenceNumber).padStart(partition + 1, '0');
  const body = reference[0]! + company + reference.slice(1);
  const serial = String((head % 4) * 2 ** 36 + parseInt(hex.slice(15), 16));
  return { filter: Math.floor(head / 2 ** 49), company, reference, gtin: body + checkDigit(body), serial };
}
