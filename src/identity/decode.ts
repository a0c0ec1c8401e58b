import { CaenError } from '../errors';
import { keyOf, type Key, type KeyName } from './keys';
import { fieldNames, SCHEMES, toBits, wordsFor, type Scheme } from './schemes';
import { Bits } from './segments';

/** What an EPC stands for. GID, USDoD and ADI have no GS1 key, so no element string and no link. */
export interface Identity extends Partial<Record<KeyName, string>> {
  scheme: string;
  uri: string;
  tagUri: string;
  elementString?: string;
  digitalLink?: string;
  companyPrefix?: string;
  serial?: string;
  filter?: number;
}

const byHeader = new Map(SCHEMES.map((scheme) => [scheme.header, scheme]));

const percent = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;
export const uriBody = (fields: string[]) => fields.map((field) => field.replace(/["#%&/<>?]/g, percent)).join('.');

function keyParts(key: Key, fields: string[], serial?: string): Partial<Identity> {
  const value = keyOf(key, serial === undefined ? fields : fields.slice(0, -1));
  const first = [key.ai, (key.pad ?? '') + value + (key.serialAi ? '' : (serial ?? ''))] as const;
  const elements = key.serialAi ? [first, [key.serialAi, serial!] as const] : [first];
  const linked = serial === key.noSerial ? [first] : elements;
  return {
    [key.name]: value,
    companyPrefix: fields[0],
    elementString: elements.map(([ai, text]) => `(${ai})${text}`).join(''),
    digitalLink: `https://id.gs1.org${linked.map(([ai, text]) => `/${ai}/${text.replace(/[^\w.-]/g, percent)}`).join('')}`,
  };
}

/** Only an EPC that encodes back to the very same bits has an identity, so nothing is ever guessed. */
function isExact(scheme: Scheme, filter: string, fields: string[], bits: string): boolean {
  try {
    const again = toBits(scheme, filter, fields);
    const fits = scheme.name.endsWith('-var') || wordsFor(bits) === wordsFor(again);
    return fits && again.padEnd(bits.length, '0') === bits;
  } catch (error) {
    if (error instanceof CaenError) return false;
    throw error;
  }
}

/** Gives undefined for an EPC that is short, out of range or of no known scheme. */
export function decodeEpc(hex: string): Identity | undefined {
  const scheme = byHeader.get(parseInt(hex.slice(0, 2), 16));
  if (!scheme || !/^[\da-f]{1,128}$/i.test(hex)) return;
  const bits = BigInt(`0x${hex}`)
    .toString(2)
    .padStart(hex.length * 4, '0');
  const reader = new Bits(bits.slice(8));
  const filter = scheme.filter?.decode(reader)[0];
  const fields = scheme.segments.flatMap((segment) => segment.decode(reader));
  if (!isExact(scheme, filter ?? '', fields, bits)) return;

  const body = uriBody(fields);
  const serial = fields[fieldNames(scheme).indexOf('serial')];
  return {
    scheme: scheme.name,
    uri: `urn:epc:id:${scheme.family}:${body}`,
    tagUri: `urn:epc:tag:${scheme.name}:${filter === undefined ? '' : `${filter}.`}${body}`,
    ...(scheme.key && keyParts(scheme.key, fields, serial)),
    ...(serial !== undefined && { serial }),
    ...(filter !== undefined && { filter: Number(filter) }),
  };
}

const CACHE_SIZE = 10_000;
const cache = new Map<string, Identity | undefined>();

/** Adds `gs1` where the EPC has an identity. A tag is read many times over, so the last few thousand are kept. */
export function withIdentity<T extends { epc: string; gs1?: Identity }>(read: T): T {
  let identity = cache.get(read.epc);
  if (!identity && !cache.has(read.epc)) {
    if (cache.size >= CACHE_SIZE) cache.clear();
    cache.set(read.epc, (identity = decodeEpc(read.epc)));
  }
  if (identity) read.gs1 = { ...identity };
  return read;
}
