// The tags that a user types or sends: hex, URIs, or GS1 text as on a label.
import { encodeEpc } from '../../src/identity/encode';
import { mainKey, parseGs1Text } from '../../src/identity/gs1-text';
import { roomiest } from '../../src/identity/schemes';
import { schemeOf } from '../../src/identity/uri';
import { epcWords, type Input } from '../../src/input';

export interface ListedTag {
  epc: string;
  /** The GS1 text that it was made from. That does not say how long the company prefix is. */
  label?: string;
}

/** That of GS1's examples. Any length gives back the same GTIN and serial. */
const USUAL_PREFIX_LENGTH = 7;
const GS1_START = String.raw`\(\d{2,4}\)|https?:|\][a-z]\d`;
const BEFORE_TEXT = new RegExp(String.raw`[\r\n]|[,;](?=\s*(?:urn:|${GS1_START}))`, 'i');
const BEFORE_HEX = /[,;](?=\s*(?:0x)?[\da-f]{4})/i;
const IS_GS1 = new RegExp(String.raw`^\s*(?:${GS1_START})|\x1d`, 'i');

/** In the 96-bit scheme, or in a longer one where the serial needs it. */
export function epcOfLabel(label: string, companyPrefixLength = USUAL_PREFIX_LENGTH): string {
  try {
    return encodeEpc(label, { companyPrefixLength });
  } catch (error) {
    const elements = parseGs1Text(label)?.elements;
    if (!elements) throw error;
    return encodeEpc(label, { companyPrefixLength, scheme: roomiest(schemeOf(mainKey(elements).family)).name });
  }
}

function tagOf(value: unknown): ListedTag | undefined {
  if (typeof value === 'string' && IS_GS1.test(value)) return { epc: epcOfLabel(value), label: value };
  const epc = typeof value === 'string' && /^\s*urn:/i.test(value) ? encodeEpc(value.trim()) : epcWords.parse(value);
  return epc === undefined ? undefined : { epc };
}

/** A serial may hold a comma, so hex is looked for only after what is not GS1 text. */
const itemsIn = (text: string) =>
  text
    .split(BEFORE_TEXT)
    .flatMap((part) => (IS_GS1.test(part) ? part : part.split(BEFORE_HEX)))
    .filter((item) => item.trim() !== '');

/** One item for each tag. An array of numbers is the bytes of one. */
export function itemsOf(value: unknown): unknown[] {
  if (typeof value === 'string') return itemsIn(value);
  return Array.isArray(value) && !value.some((item) => typeof item === 'number') ? value : [value];
}

export const tagList: Input<ListedTag[]> = {
  kind: 'text',
  needs: 'EPCs as hex in whole words, tag URIs, GS1 element strings, Digital Links or scans, one on each line',
  parse(value) {
    const tags = itemsOf(value).map(tagOf);
    return tags.includes(undefined) ? undefined : (tags as ListedTag[]);
  },
};
