// From a tag to the entries that it meets. One thing has several EPCs, so what is compared is the identity.
import { decodeEpc, mayBeGs1, type Identified, type Identity } from '../identity/decode';
import { keyOfUri } from '../identity/encode';
import { elementString } from '../identity/gs1-text';
import { KEYS, ownElements } from '../identity/keys';
import { parseUri } from '../identity/uri';
import type { Expected } from './entry';

export type Tagged = Identified & { tid?: string | null };

/** The keys of a tag or an entry. `id` is the element string of its key and serial, or else its pure URI. */
export interface TagKeys {
  tid?: string;
  epc?: string;
  id?: string;
  gtin?: string;
}

const ALL_KEYS = Object.values(KEYS);

function idOf(identity: Readonly<Identity>): string | undefined {
  if (!identity.ais) return identity.elementString ?? identity.uri;
  const key = ALL_KEYS.find(({ name }) => name in identity)!;
  return elementString(ownElements(key, identity[key.name]!, identity.serial));
}

/** Give `decodeCached` where the same tags come again and again. */
export function keysOfTag(tag: Tagged, decode = decodeEpc): TagKeys {
  const identity = mayBeGs1(tag) ? decode(tag.epc) : undefined;
  return { tid: tag.tid ?? undefined, epc: tag.epc, id: identity && idOf(identity), gtin: identity?.gtin };
}

export function keysOfEntry(entry: Expected): TagKeys {
  if ('epc' in entry) return keysOfTag(entry);
  if ('tid' in entry) return { tid: entry.tid };
  if ('sscc' in entry) return { id: `(00)${entry.sscc}` };
  if ('elementString' in entry) return { id: entry.elementString };
  if ('serial' in entry) return { id: `(01)${entry.gtin}(21)${entry.serial}`, gtin: entry.gtin };
  if ('gtin' in entry) return { gtin: entry.gtin };
  const keyed = keyOfUri(parseUri(entry.uri));
  if (!keyed) return { id: entry.uri };
  const { key, value, serial } = keyed;
  return { id: elementString(ownElements(key, value, serial)), gtin: key.name === 'gtin' ? value : undefined };
}

/** The key that an entry is written by, as a kind and a value. A TID goes before the EPC beside it. */
export function ownKey({ tid, epc, id, gtin }: TagKeys): [kind: keyof TagKeys, value: string] {
  return tid ? ['tid', tid] : epc ? ['epc', epc] : id ? ['id', id] : ['gtin', gtin!];
}

export type KeyMaps<T> = Record<keyof TagKeys, Map<string, T>>;

export const keyMaps = <T>(): KeyMaps<T> => ({ tid: new Map(), epc: new Map(), id: new Map(), gtin: new Map() });
