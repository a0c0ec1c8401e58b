// GS1 data as text: in brackets as on a label, as a scanner sends it, or as a Digital Link.
import { invalid } from '../errors';
import { aiLength, fixedLength, isAi, type Elements } from './ais';
import { keyAndSerial, KEYS, type Key } from './keys';

export interface Gs1Text {
  elements: Elements;
  /** That of a link. */
  hostname?: string;
}

/** A scanner sends the barcode's FNC1 as this byte. */
const GS = '\u001d';
const GS1_SYMBOLOGY = /^\](C1|d2|Q3|e0|J1)/;
/** EAN-13, EAN-8 and ITF-14, which hold a GTIN and no AI. */
const GTIN_SYMBOLOGY = /^\](?:E[04]|I[01])(\d{8}|\d{12,14})$/;
/** A link may come out of a plain QR code or Data Matrix. */
const LINK = /^(?:\][A-Za-z]\d)?(?:https?):\/\/([^/?#\s]+)([^?#]*)(?:\?([^#]*))?/i;
const KEY_AIS = new Set(Object.values(KEYS).map(({ ai }) => ai));

export const quoted = (text: string) => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

/** A serial may hold brackets, so only a known AI in brackets begins an element. */
function fromBrackets(text: string): Elements {
  const elements: Elements = [];
  for (const part of text
    .replaceAll(GS, '')
    .replace(/\s/g, '')
    .split(/(?=\(\d{2,4}\))/)) {
    const [, ai = '', value = ''] = /^\((\d+)\)(.*)$/.exec(part) ?? [];
    const last = elements.at(-1);
    if (isAi(ai)) elements.push([ai, value]);
    else if (last && !fixedLength(last[0])) last[1] += part;
    else throw invalid(`${quoted(part)} does not begin with a GS1 application identifier.`);
  }
  // The digits of a key are sometimes grouped by dashes.
  return elements.map(([ai, value]) => [ai, fixedLength(ai) ? value.replaceAll('-', '') : value]);
}

function fromScan(text: string): Elements {
  const elements: Elements = [];
  for (let rest of text.split(GS)) {
    while (rest !== '') {
      const ai = rest.slice(0, aiLength(rest.slice(0, 2)) ?? 0);
      if (!isAi(ai)) throw invalid(`In the scan, ${quoted(rest)} does not begin with a GS1 application identifier.`);
      const end = ai.length + (fixedLength(ai) ?? rest.length);
      elements.push([ai, rest.slice(ai.length, end)]);
      rest = rest.slice(end);
    }
  }
  return elements;
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw invalid(`In the link, ${quoted(text)} has a bare %. Write it as %25.`);
  }
}

function fromLink(path: string, query = ''): Elements {
  const steps = path.replace(/\/$/, '').split('/');
  const elements: Elements = [];
  while (!KEY_AIS.has(elements[0]?.[0] ?? '')) {
    const [ai = '', value = ''] = steps.splice(-2);
    if (!isAi(ai)) throw invalid(`The link's path ${quoted(path)} does not end in a GS1 key, such as /01/ and a GTIN.`);
    // Links made before 2023 may have a GTIN without its leading zeros.
    elements.unshift([
      ai,
      ai === '01' && /^(\d{8}|\d{12,13})$/.test(value) ? value.padStart(14, '0') : unescaped(value),
    ]);
  }
  for (const [, ai, value] of query.matchAll(/(?:^|&)(\d+)=([^&]*)/g)) elements.push([ai!, unescaped(value!)]);
  return elements;
}

function checked(elements: Elements): Elements {
  const values = new Map<string, string>();
  for (const [ai, value] of elements) {
    const length = fixedLength(ai);
    if (value === '') throw invalid(`(${ai}) has no value.`);
    if (length && (value.length !== length || /\D/.test(value)))
      throw invalid(`(${ai}) must be ${length} digits, not ${quoted(value)}.`);
    if ((values.get(ai) ?? value) !== value)
      throw invalid(`(${ai}) is there twice, as ${quoted(values.get(ai)!)} and as ${quoted(value)}.`);
    values.set(ai, value);
  }
  return [...values];
}

/** Gives undefined for text that is in none of the forms, and throws INVALID_INPUT for a faulty one. */
export function parseGs1Text(given: string): Gs1Text | undefined {
  const text = given.trim();
  const [, host, path = '', query] = LINK.exec(text) ?? [];
  if (host)
    return { elements: checked(fromLink(path, query)), hostname: host.replace(/^.*@|:\d*$/g, '').toLowerCase() };
  const [, gtin] = GTIN_SYMBOLOGY.exec(text) ?? [];
  if (gtin) return { elements: [['01', gtin.padStart(14, '0')]] };
  const data = text.replace(GS1_SYMBOLOGY, '');
  if (/^\(\d{2,4}\)/.test(data)) return { elements: checked(fromBrackets(data)) };
  if (data !== text || text.includes(GS)) return { elements: checked(fromScan(data)) };
}

export interface Keyed {
  family: string;
  key: Key;
  value: string;
  serial?: string;
}

/** The key that a label is about. A pallet's label may name its contents and a place as well. */
export function mainKey(elements: Elements, wantedFamily?: string): Keyed {
  const found = Object.entries(KEYS)
    .filter(([, key]) => elements.some(([ai]) => ai === key.ai))
    .map(([family, key]) => ({ family, key, ...keyAndSerial(key, elements) }));
  const choices = [
    found.filter(({ family }) => family === wantedFamily),
    found.filter(({ key, serial }) => serial !== undefined || !(key.serialAi ?? key.appendsSerial)),
    found.filter(({ key }) => key.name !== 'gln'),
    found,
  ].find((each) => each.length > 0);
  if (!choices) throw invalid(`${quoted(elementString(elements))} has no GS1 key that an EPC can hold, such as (01).`);
  if (choices.length > 1)
    throw invalid(
      `Several keys are given: ${choices.map(({ key }) => key.name).join(' and ')}. Choose one with scheme.`,
    );
  return choices[0]!;
}

export const elementString = (elements: Elements) =>
  elements.reduce((text, [ai, value]) => `${text}(${ai})${value}`, '');

export const percent = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`;

/** The AIs that stand in a link's path behind each key, in their order. All others go in its query. */
const QUALIFIERS: Record<string, string[]> = {
  '01': ['22', '10', '21'],
  '8006': ['22', '10', '21'],
  '414': ['254'],
  '8010': ['8011'],
  '8017': ['8019'],
  '8018': ['8019'],
};

/** The first element is the key. */
export function digitalLink(elements: Elements, hostname = 'id.gs1.org'): string {
  const escaped = (value: string) => value.replace(/[^\w.-]/g, percent);
  const inPath = [elements[0]![0], ...(QUALIFIERS[elements[0]![0]] ?? [])];
  let [path, query] = ['', ''];
  for (const wanted of inPath)
    for (const [ai, value] of elements) if (ai === wanted) path += `/${ai}/${escaped(value)}`;
  for (const [ai, value] of elements) if (!inPath.includes(ai)) query += `${query ? '&' : '?'}${ai}=${escaped(value)}`;
  return `https://${hostname}${path}${query}`;
}
