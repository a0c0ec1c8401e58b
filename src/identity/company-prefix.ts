// The schemes with a URI store a key in two parts, so they have to know where its company prefix ends.
import { invalid } from '../errors';
import { check, checkOptional, isBlank } from '../input';
import type { Key } from './keys';
import { prefixLength, prefixList } from './options';

/** TDS gives a GTIN-8 the prefix of five zeros and its first three digits. */
const GTIN_8_PREFIX = 8;
/** In the 13-digit form: numbers for use inside one company, and those of periodicals, receipts and coupons. */
const RESTRICTED = /^(00000[02]|000[1-7]|0[24]|2|977|98[0-4]|99)/;

/** `given` holds the options. `company` is a prefix that came with the key. */
export function prefixLengthOf(key: Key, value: string, given: Record<string, unknown>, company?: string): number {
  const digits = key.leadingDigit ? value.slice(1) : value;
  // An identity that was decoded from a tag goes back as it came, even if its maker broke these rules.
  const wasDecoded = company !== undefined && typeof given.uri === 'string';
  if (key.length === 14 && /^\d{14}/.test(value) && !wasDecoded) {
    if (RESTRICTED.test(digits))
      throw invalid(
        `${key.name} ${value} is an in-store, coupon or periodical number, which has no company prefix and so no EPC. ` +
          'If it is a UPC-E, give its 12-digit form.',
      );
    if (digits.startsWith('00000')) return GTIN_8_PREFIX;
  }
  const own = checkOptional('companyPrefixes', prefixList, given.companyPrefixes);
  const matches = own?.filter((prefix) => digits.startsWith(prefix)) ?? [];
  if (matches.length > 0) return Math.max(...matches.map(({ length }) => length));
  const length = isBlank(given.companyPrefixLength) ? company?.length : given.companyPrefixLength;
  if (own && length === undefined)
    throw invalid(
      `${key.name} ${value} has none of the companyPrefixes ${own.join(', ')}. Add its prefix, with a 0 in front if it is a U.P.C. prefix.`,
    );
  return check('companyPrefixLength', prefixLength, length);
}
