import { CaenError } from '../errors';
import type { Elements } from './ais';
import { digitalLink, elementString } from './gs1-text';
import { decodeIso, hasIsoToggle, type IsoIdentity } from './iso';
import { keyOf, ownElements, type Key, type KeyName } from './keys';
import { decodePlus } from './plus';
import { PLUS_SCHEMES, SCHEMES, toBits, wordsFor, type PlusScheme, type Scheme } from './schemes';
import { Bits, bitsOfHex } from './segments';
import { readSgtin96, type Sgtin96 } from './sgtin-96';
import { uriBody } from './uri';

/**
 * What an EPC stands for. GID, USDoD and ADI have no GS1 key, so no element string and no link.
 * The + and ++ schemes have no URIs and no company prefix.
 */
export interface Identity extends Partial<Record<KeyName, string>> {
  scheme: string;
  uri?: string;
  tagUri?: string;
  elementString?: string;
  digitalLink?: string;
  companyPrefix?: string;
  serial?: string;
  filter?: number;
  /** What a + or ++ scheme holds beside its key and serial, by AI. */
  ais?: Record<string, string>;
  /** AI 10. */
  lot?: string;
  /** AI 17, as YYMMDD. */
  expiry?: string;
  /** That of a ++ scheme. Anybody can have written it. */
  hostname?: string;
}

/** The AIs that have a name of their own in an identity. */
export const NAMED_AIS = { lot: '10', expiry: '17' } as const;

const byHeader = new Map([...SCHEMES, ...PLUS_SCHEMES].map((scheme) => [scheme.header, scheme]));

function keyParts(identity: Identity, key: Key, value: string, serial?: string, others: Elements = []): void {
  const elements = [...ownElements(key, value, serial), ...others];
  identity[key.name] = value;
  identity.elementString = elementString(elements);
  identity.digitalLink = digitalLink(elements, identity.hostname);
}

/** Only an EPC that encodes back to the very same bits has an identity, so nothing is ever guessed. */
function ofUriScheme(scheme: Scheme, bits: string): Identity | undefined {
  const reader = new Bits(bits.slice(8));
  const filter = scheme.filter?.decode(reader)[0];
  const fields: string[] = [];
  for (const segment of scheme.segments) fields.push(...segment.decode(reader));
  const again = toBits(scheme, filter ?? '', fields);
  const isWhole = scheme.name.endsWith('-var') || wordsFor(bits) >= wordsFor(again);
  if (!isWhole || again.padEnd(bits.length, '0') !== bits) return;

  const body = uriBody(fields);
  const serial = fields[scheme.fieldNames.indexOf('serial')];
  const identity: Identity = {
    scheme: scheme.name,
    uri: `urn:epc:id:${scheme.family}:${body}`,
    tagUri: `urn:epc:tag:${scheme.name}:${filter === undefined ? '' : `${filter}.`}${body}`,
  };
  if (scheme.key) {
    keyParts(identity, scheme.key, keyOf(scheme.key, serial === undefined ? fields : fields.slice(0, -1)), serial);
    identity.companyPrefix = fields[0];
  }
  if (serial !== undefined) identity.serial = serial;
  if (filter !== undefined) identity.filter = Number(filter);
  return identity;
}

function ofPlusScheme(scheme: PlusScheme, bits: string): Identity {
  const { filter, value, serial, others, hostname } = decodePlus(scheme, new Bits(bits.slice(8)));
  const identity: Identity = { scheme: scheme.name, ...(hostname && { hostname }) };
  keyParts(identity, scheme.key, value, serial, others);
  if (serial !== undefined) identity.serial = serial;
  identity.filter = filter;
  if (others.length === 0) return identity;
  const ais = (identity.ais = Object.fromEntries(others));
  for (const name of ['lot', 'expiry'] as const) if (NAMED_AIS[name] in ais) identity[name] = ais[NAMED_AIS[name]];
  return identity;
}

function ofSgtin96({ filter, company, reference, gtin, serial }: Sgtin96): Identity {
  const body = `${company}.${reference}.${serial}`;
  return {
    scheme: 'sgtin-96',
    uri: `urn:epc:id:sgtin:${body}`,
    tagUri: `urn:epc:tag:sgtin-96:${filter}.${body}`,
    gtin,
    companyPrefix: company,
    elementString: `(01)${gtin}(21)${serial}`,
    digitalLink: `https://id.gs1.org/01/${gtin}/21/${serial}`,
    serial,
    filter,
  };
}

/** Gives undefined for an EPC that is short, out of range or of no known scheme. */
export function decodeEpc(hex: string): Identity | undefined {
  const sgtin = readSgtin96(hex);
  if (sgtin) return ofSgtin96(sgtin);
  const scheme = byHeader.get(parseInt(hex.slice(0, 2), 16));
  if (!scheme || !/^[\da-f]{1,128}$/i.test(hex)) return;
  try {
    return 'segments' in scheme ? ofUriScheme(scheme, bitsOfHex(hex)) : ofPlusScheme(scheme, bitsOfHex(hex));
  } catch (error) {
    if (!(error instanceof CaenError)) throw error;
  }
}

export interface Identified {
  epc: string;
  pc?: string;
  text?: string;
  iso?: IsoIdentity;
  gs1?: Identity;
}

/** Text and ISO numbers can have the very bits of a GS1 EPC. */
export const mayBeGs1 = ({ pc, text, iso }: Identified) => text === undefined && !iso && !hasIsoToggle(pc);

const CACHE_SIZE = 20_000;
const cache = new Map<string, Identity | null>();

/** A tag is read many times over, so the last few thousand are kept. The result is shared, and is not for a flow. */
export function decodeCached(epc: string): Readonly<Identity> | undefined {
  let identity = cache.get(epc);
  if (identity === undefined) {
    if (cache.size >= CACHE_SIZE) cache.clear();
    cache.set(epc, (identity = decodeEpc(epc) ?? null));
  }
  return identity ?? undefined;
}

export const identityOf = (read: Identified) => (mayBeGs1(read) ? decodeCached(read.epc) : undefined);

/** Adds `iso` where the PC word has the toggle. */
export function withIso<T extends Identified>(read: T): T {
  if (hasIsoToggle(read.pc)) read.iso = decodeIso(read.epc, read.pc!);
  return read;
}

/**
 * Adds `gs1` or `iso` where the read has such an identity. Each read gets a copy of its own. `decodeEpc` as `decode`
 * keeps a tag that is seldom sent out of the cache.
 */
export function withIdentity<T extends Identified>(read: T, decode = decodeCached): T {
  if (!mayBeGs1(read)) {
    delete read.gs1;
    return withIso(read);
  }
  const identity = decode(read.epc);
  if (identity) read.gs1 = identity.ais ? { ...identity, ais: { ...identity.ais } } : { ...identity };
  return read;
}
