import { CaenError, invalid } from '../errors';
import { check, checkOptional, choice, filled, integer, isBlank, isRecord } from '../input';
import { fieldsOf, type KeyName } from './keys';
import { fieldNames, roomiest, SCHEMES, toBits, wordsFor, type Scheme } from './schemes';

export interface EncodeOptions {
  /** The 96-bit one of its family, unless given. */
  scheme?: string;
  /** 0 unless given. */
  filter?: number | string;
  companyPrefixLength?: number | string;
}

/** One key, its serial where it has one, and the company prefix or its length. */
export interface Keys extends EncodeOptions, Partial<Record<KeyName, string | number>> {
  serial?: string | number;
  companyPrefix?: string;
}

export const schemeName = choice(SCHEMES.map((scheme) => scheme.name));
export const prefixLength = integer(6, 12);
export const filterValue = integer(0, 63);
/** TDS gives a GTIN-8 the prefix of five zeros and its first three digits. */
const GTIN_8_PREFIX = 8;

interface Parts {
  scheme: Scheme;
  filter?: string;
  fields: string[];
}

function schemeOf(family: string, wanted: unknown): Scheme {
  const name = checkOptional('scheme', schemeName, wanted);
  const scheme = SCHEMES.find((each) => each.family === family && (!name || each.name === name));
  if (!scheme)
    throw invalid(
      name ? `scheme is ${name}, but the identifier is of the kind ${family}.` : `${family} is no EPC scheme.`,
    );
  return scheme;
}

export function parseUri(uri: string, wanted?: unknown): Parts {
  const [, kind = '', name = '', body = ''] = /^urn:epc:(tag|id):([\w-]+):(.+)$/i.exec(uri.trim()) ?? [];
  if (!body)
    throw invalid(
      `${JSON.stringify(uri.slice(0, 60))} is not a URI such as urn:epc:tag:sgtin-96:3.0614141.812345.6789.`,
    );
  const isTag = kind.toLowerCase() === 'tag';
  const scheme = schemeOf(name.toLowerCase().split('-')[0]!, isTag ? name : wanted);
  const parts = body.split('.');
  const filter = isTag && scheme.filter ? parts.shift() : undefined;
  const count = fieldNames(scheme).length;
  if (parts.length < count) throw invalid(`The URI lacks a field: ${name} has ${fieldNames(scheme).join(', ')}.`);
  if (/%(?![\da-f]{2})/i.test(body)) throw invalid('The URI has a bare %. Write it as %25.');
  // Only the last field can hold a dot.
  const fields = [...parts.slice(0, count - 1), parts.slice(count - 1).join('.')];
  const unescaped = fields.map((field) =>
    field.replace(/%(..)/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
  );
  return { scheme, filter, fields: unescaped };
}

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

/** Such as `(01)80614141123458(21)6789`. */
function keysOfElements(text: string): Record<string, string> {
  const [, ai, rest = ''] = /^\((\d+)\)(.*)$/.exec(text) ?? [];
  const scheme = SCHEMES.find(({ key }) => key && key.ai === ai);
  if (!scheme)
    throw invalid(`${JSON.stringify(text.slice(0, 60))} does not begin with a GS1 key that an EPC can hold.`);
  const { name, serialAi, pad = '', length = 0 } = scheme.key!;
  const appended = !serialAi && fieldNames(scheme).includes('serial');
  const cut = appended ? pad.length + length : serialAi ? rest.indexOf(`(${serialAi})`) : -1;
  if (cut < 0) return { [name]: rest };
  return { [name]: rest.slice(0, cut), serial: rest.slice(cut + (serialAi ? serialAi.length + 2 : 0)) };
}

function parseKeys(given: Record<string, unknown>): Parts {
  const families = [
    ...new Set(SCHEMES.filter(({ key }) => key && !isBlank(given[key.name])).map(({ family }) => family)),
  ];
  const wanted = checkOptional('scheme', schemeName, given.scheme)?.split('-')[0];
  const family = families.find((each) => each === wanted) ?? (families.length === 1 ? families[0] : undefined);
  if (!family) {
    const uri = given.tagUri ?? given.uri;
    if (families.length === 0 && typeof uri === 'string') return parseUri(uri, given.scheme);
    throw invalid(
      families.length > 0
        ? 'Several keys are given. Choose one with scheme.'
        : 'A key such as gtin or sscc is missing.',
    );
  }
  const scheme = schemeOf(family, given.scheme);
  const key = scheme.key!;
  let value = key.name === 'gtin' ? gtin14(given.gtin) : textOf(key.name, given[key.name]);
  if (key.length) value = value.replace(/[\s-]/g, '');
  if (key.pad && value.length === key.length! + 1 && value.startsWith(key.pad)) value = value.slice(1);

  const company = isBlank(given.companyPrefix) ? undefined : textOf('companyPrefix', given.companyPrefix);
  const implied = company?.length ?? (key.name === 'gtin' && value.startsWith('000000') ? GTIN_8_PREFIX : undefined);
  const length = check(
    'companyPrefixLength',
    prefixLength,
    isBlank(given.companyPrefixLength) ? implied : given.companyPrefixLength,
  );
  const fields = fieldsOf(key, value, length);
  if (company && company !== fields[0])
    throw invalid(`companyPrefix is ${company}, but that of the ${key.name} is ${fields[0]}.`);
  if (fieldNames(scheme).includes('serial'))
    fields.push(textOf('serial', isBlank(given.serial) ? key.noSerial : given.serial));
  return { scheme, fields };
}

/** The EPC as hex, in whole words. `options` win over what an object holds, and a tag URI needs none. */
export function encodeEpc(identifier: string | Keys, options: EncodeOptions = {}): string {
  if (typeof identifier !== 'string' && !isRecord(identifier)) {
    throw invalid(
      'The value must be a tag URI, or an object with a key such as gtin, a serial and companyPrefixLength.',
    );
  }
  if (typeof identifier === 'string' && /^\s*\(/.test(identifier)) identifier = keysOfElements(identifier.trim());
  const set = filled(options);
  const given: Record<string, unknown> = typeof identifier === 'string' ? set : { ...identifier, ...set };
  const { scheme, filter, fields } =
    typeof identifier === 'string' ? parseUri(identifier, given.scheme) : parseKeys(given);
  let bits;
  try {
    bits = toBits(scheme, filter ?? String(checkOptional('filter', filterValue, given.filter) ?? 0), fields);
  } catch (error) {
    if (!(error instanceof CaenError)) throw error;
    const roomier = roomiest(scheme);
    const advice =
      roomier !== scheme && error.message.startsWith('serial') ? ` The scheme ${roomier.name} holds more.` : '';
    throw invalid(`In ${scheme.name}, ${error.message.replace(/\.$/, '')}.${advice}`);
  }
  const width = wordsFor(bits) * 16;
  return BigInt(`0b${bits.padEnd(width, '0')}`)
    .toString(16)
    .toUpperCase()
    .padStart(width / 4, '0');
}
