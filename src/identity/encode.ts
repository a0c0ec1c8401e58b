import { CaenError, invalid } from '../errors';
import { checkOptional, filled, isBlank, isRecord } from '../input';
import type { Elements } from './ais';
import { prefixLengthOf } from './company-prefix';
import { NAMED_AIS } from './decode';
import { mainKey, parseGs1Text, quoted, type Keyed } from './gs1-text';
import { fieldsOf, keyOf, KEYS, type KeyName } from './keys';
import { filterValue, schemeName, type EncodeOptions } from './options';
import { encodePlus } from './plus';
import { PLUS_SCHEMES, roomiest, toBits, wordsFor, type PlusScheme } from './schemes';
import { parseUri, schemeOf, type UriParts } from './uri';

export { filterValue, prefixLength, schemeName, type EncodeOptions } from './options';

/** One key, its serial where it has one, and the company prefix or its length. */
export interface Keys extends EncodeOptions, Partial<Record<KeyName, string | number>> {
  serial?: string | number;
  companyPrefix?: string;
  /** These three are stored by the + and ++ schemes only. */
  lot?: string;
  expiry?: string;
  ais?: Record<string, string>;
}

type Given = Record<string, unknown>;
/** A key, with whatever came with it. */
type Labelled = Keyed & { others?: Elements; hostname?: string };

function textOf(name: string, value: unknown): string {
  if (typeof value === 'string' && value.trim() !== '') return value.trim();
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return String(value);
  if (typeof value === 'number')
    throw invalid(`${name} is a number that has lost digits, or is not whole. Give it as text.`);
  throw invalid(`${name} is missing. Give it as text.`);
}

/** A GTIN-8, 12 or 13 is a GTIN-14 without its leading zeros, and so is any GTIN that was held as a number. */
export function gtin14(value: unknown): string {
  const digits = textOf('gtin', value).replace(/[\s-]/g, '');
  return typeof value === 'number' || /^(\d{8}|\d{12,13})$/.test(digits) ? digits.padStart(14, '0') : digits;
}

export function keyOfUri({ scheme, fields }: UriParts): Keyed | undefined {
  const { family, key } = scheme;
  const serial = fields[scheme.fieldNames.indexOf('serial')];
  return key && { family, key, value: keyOf(key, serial === undefined ? fields : fields.slice(0, -1)), serial };
}

function fromText(text: string, family?: string): Labelled {
  // Without separators a scan can be split only where every length is fixed, as in that of an SSCC.
  const label = parseGs1Text(/^\s*00\d{18}\s*$/.test(text) ? `]C1${text.trim()}` : text);
  if (!label) {
    const advice = /^\s*01\d{14}/.test(text)
      ? ' A scan needs its symbology prefix, such as ]d2, or its separators: switch them on in the scanner.'
      : '';
    throw invalid(
      `${quoted(text)} is not a URI, an element string such as (01)80614141123458(21)6789, a scan or a Digital Link.${advice}`,
    );
  }
  const keyed = mainKey(label.elements, family);
  const others = label.elements.filter(([ai]) => ai !== keyed.key.ai && ai !== keyed.key.serialAi);
  return { ...keyed, others, hostname: label.hostname };
}

/** Gives undefined for an object that has no key. */
function fromObject(given: Given, wanted?: string): Labelled | undefined {
  const families = Object.keys(KEYS).filter((family) => !isBlank(given[KEYS[family]!.name]));
  if (families.length === 0) return;
  const family = families.find((each) => each === wanted) ?? (families.length === 1 ? families[0] : undefined);
  if (!family) throw invalid('Several keys are given. Choose one with scheme.');
  const key = KEYS[family]!;
  let value = key.name === 'gtin' ? gtin14(given.gtin) : textOf(key.name, given[key.name]);
  if (key.length) value = value.replace(/[\s-]/g, '');
  if (key.pad && value.length === key.length! + 1 && value.startsWith(key.pad)) value = value.slice(1);
  const hasSerial = (key.serialAi ?? key.appendsSerial) && !isBlank(given.serial);
  return { family, key, value, serial: hasSerial ? textOf('serial', given.serial) : undefined };
}

function othersOf(given: Given): Elements {
  if (!isBlank(given.ais) && !isRecord(given.ais)) throw invalid('ais must be an object such as { "3103": "000350" }.');
  const named = Object.fromEntries(Object.entries(NAMED_AIS).map(([name, ai]) => [ai, given[name]]));
  // An object sorts keys that are numbers, so a decoded identity has the order of its AIs in its element string only.
  const place = (ai: string) => String(given.elementString).indexOf(`(${ai})`) >>> 0;
  return Object.entries({ ...filled(given.ais ?? {}), ...filled(named) })
    .map(([ai, value]): Elements[number] => [ai, textOf(`(${ai})`, value)])
    .sort(([a], [b]) => place(a) - place(b));
}

function serialOf({ key, serial }: Keyed): string | undefined {
  return (key.serialAi ?? key.appendsSerial) ? textOf('serial', serial ?? key.noSerial) : undefined;
}

function inScheme(name: string, encode: () => string, adviceOnSerial = ''): string {
  try {
    return encode();
  } catch (error) {
    if (!(error instanceof CaenError)) throw error;
    const advice = error.message.startsWith('serial') ? adviceOnSerial : '';
    throw invalid(`In ${name}, ${error.message.replace(/\.$/, '')}.${advice}`);
  }
}

const filterOf = (given: Given) => checkOptional('filter', filterValue, given.filter) ?? 0;

function uriBits({ scheme, filter, fields }: UriParts, given: Given): string {
  const roomier = roomiest(scheme);
  const advice = roomier === scheme ? '' : ` The scheme ${roomier.name} holds more.`;
  return inScheme(scheme.name, () => toBits(scheme, filter ?? String(filterOf(given)), fields), advice);
}

function splitKey(keyed: Keyed, given: Given, name?: string): UriParts {
  const { key, value } = keyed;
  const scheme = schemeOf(keyed.family, name);
  const company = isBlank(given.companyPrefix) ? undefined : textOf('companyPrefix', given.companyPrefix);
  const fields = fieldsOf(key, value, prefixLengthOf(key, value, given, company));
  if (company && company !== fields[0])
    throw invalid(`companyPrefix is ${company}, but that of the ${key.name} is ${fields[0]}.`);
  const serial = serialOf(keyed);
  return { scheme, fields: serial === undefined ? fields : [...fields, serial] };
}

function plusBits(scheme: PlusScheme, keyed: Labelled, given: Given): string {
  const { key, value, others = othersOf(given) } = keyed;
  if (keyed.family !== scheme.family)
    throw invalid(`scheme is ${scheme.name}, but the identifier is of the kind ${keyed.family}.`);
  // This checks the length of the key, which could otherwise run into a serial that is appended to it.
  fieldsOf(key, value, 0);
  const hostname = isBlank(given.hostname) ? keyed.hostname : textOf('hostname', given.hostname);
  const content = { filter: filterOf(given), value, serial: serialOf(keyed), others, hostname };
  return inScheme(scheme.name, () => encodePlus(scheme, content));
}

function bitsOf(text: string | undefined, given: Given): string {
  const name = checkOptional('scheme', schemeName, given.scheme);
  const plus = PLUS_SCHEMES.find((scheme) => scheme.name === name);
  const family = plus?.family ?? name?.split('-')[0];
  let keyed = text === undefined ? fromObject(given, family) : undefined;
  if (!keyed) {
    const written = text ?? given.tagUri ?? given.uri ?? given.elementString ?? given.digitalLink;
    if (typeof written !== 'string') throw invalid('A key such as gtin or sscc is missing.');
    if (!/^\s*urn:/i.test(written)) keyed = fromText(written, family);
    else if (!plus || /^\s*urn:epc:tag:/i.test(written)) return uriBits(parseUri(written, name), given);
    else keyed = keyOfPureUri(written, plus);
  }
  return plus ? plusBits(plus, keyed, given) : uriBits(splitKey(keyed, given, name), given);
}

function keyOfPureUri(uri: string, { name }: PlusScheme): Keyed {
  const parts = parseUri(uri);
  const keyed = keyOfUri(parts);
  if (!keyed) throw invalid(`scheme is ${name}, but the identifier is of the kind ${parts.scheme.family}.`);
  return keyed;
}

/** The EPC as hex, in whole words. `options` win over what an object holds, and a tag URI needs none. */
export function encodeEpc(identifier: string | Keys, options: EncodeOptions = {}): string {
  if (typeof identifier !== 'string' && !isRecord(identifier)) {
    throw invalid(
      'The value must be a URI, GS1 text, or an object with a key such as gtin, a serial and companyPrefixLength.',
    );
  }
  const set = filled(options);
  const bits = typeof identifier === 'string' ? bitsOf(identifier, set) : bitsOf(undefined, { ...identifier, ...set });
  const width = wordsFor(bits) * 16;
  return BigInt(`0b${bits.padEnd(width, '0')}`)
    .toString(16)
    .toUpperCase()
    .padStart(width / 4, '0');
}
