// What an encoder can be told beside the identifier. The editor checks its fields with these too.
import { choice, integer, listOf, matching } from '../input';
import { PLUS_SCHEMES, SCHEMES } from './schemes';

export interface EncodeOptions {
  /** The 96-bit one of its family, unless given. */
  scheme?: string;
  /** 0 unless given. */
  filter?: number | string;
  companyPrefixLength?: number | string;
  /** The user's own prefixes. The longest that the key begins with gives the length. */
  companyPrefixes?: string | string[];
  /** For a ++ scheme. That of the link, unless given. */
  hostname?: string;
}

export const schemeName = choice([...SCHEMES, ...PLUS_SCHEMES].map((scheme) => scheme.name));
export const prefixLength = integer(6, 12);
export const prefixList = listOf(matching(/^\d{6,12}$/, ''), 'prefixes of 6 to 12 digits, with commas between');
export const filterValue = integer(0, 63);
