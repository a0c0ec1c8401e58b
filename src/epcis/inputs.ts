// Places, words and numbers as people type them, in the form that EPCIS wants. The editor runs this file too.
import { invalid } from '../errors';
import { decodeEpc } from '../identity/decode';
import { encodeEpc } from '../identity/encode';
import { digitalLink, parseGs1Text } from '../identity/gs1-text';
import { assertCheckDigit, KEYS, ownElements } from '../identity/keys';
import { roomiest } from '../identity/schemes';
import { parseUri } from '../identity/uri';
import { check, choice, isRecord, text, type Input } from '../input';
import { DISPOSITIONS, STEPS } from './vocabulary';

const URI_CHARACTER = "([\\w.~!$&'()*+,;=:@/?-]|%[\\da-f]{2})";
/** Any scheme would do for EPCIS, but "Dock:1" is a slip and no URI. */
const URI = new RegExp(`^(urn:[\\w-]+:|[a-z][a-z\\d+.-]*://[\\w.-]+|geo:)${URI_CHARACTER}*(#${URI_CHARACTER}*)?$`, 'i');
const EXTENSION = /^[\w!"%&'()*+,./:;<=>?-]{1,20}$/;

const fromText = <T>(needs: string, parse: (typed: string) => T | undefined): Input<T> => ({
  kind: 'other',
  needs,
  parse(value) {
    const typed = text.parse(value);
    return typed === undefined ? undefined : parse(typed);
  },
});

/** The schema takes any `urn:epc:`, so the fields of one are checked here. A tag URI becomes the pure one. */
export function uriOf(typed: string): string | undefined {
  if (!URI.test(typed)) return;
  if (!/^urn:epc:(id|tag):/i.test(typed)) return typed;
  const { scheme } = parseUri(typed);
  return decodeEpc(encodeEpc(typed, { scheme: roomiest(scheme).name }))?.uri;
}

export const gln = fromText('a GLN of 13 digits', (typed) => {
  const digits = typed.replace(/[\s-]/g, '');
  if (!/^\d{13}$/.test(digits)) return;
  assertCheckDigit('The GLN', digits);
  return digits;
});

/** A GLN becomes a Digital Link, since its pure URI would need the length of the company prefix. */
export const place = fromText('a GLN of 13 digits, with a space and an extension if it has one, or a URI', (typed) => {
  const [, number = typed, extension] = /^(?:\(414\)\s*)?(\d{13})(?:(?:\s*\(254\)\s*|\s+)(\S+))?$/.exec(typed) ?? [];
  const digits = gln.parse(number);
  if (!digits) return uriOf(typed);
  if (extension === undefined || EXTENSION.test(extension))
    return digitalLink(ownElements(KEYS.sgln!, digits, extension));
});

export const pallet = fromText('an SSCC of 18 digits, or a URI', (typed) => {
  const sscc = /^\d{18}$/.test(typed)
    ? typed
    : typed.startsWith('(') && parseGs1Text(typed)?.elements.find(([ai]) => ai === '00')?.[1];
  if (!sscc) return uriOf(typed);
  assertCheckDigit('The SSCC', sscc);
  return digitalLink([['00', sscc]]);
});

/** A word of the vocabulary, also in the long forms that EPCIS 2.0 refuses, or a URI of the user's own. */
function wordOrUri(words: string[], example: string): Input<string> {
  const word = choice(words);
  return fromText(`a word of GS1's vocabulary, such as ${example}, or a URI of your own`, (typed) => {
    const long = /^(?:urn:epcglobal:cbv|https?:\/\/(?:ns|ref)\.gs1\.org\/cbv\/).*?(\w*)$/.exec(typed);
    return long ? word.parse(long[1]) : (word.parse(typed) ?? uriOf(typed));
  });
}

export const step = wordOrUri(STEPS, 'shipping');
export const disposition = wordOrUri(DISPOSITIONS, 'in_transit');

export const timeZone = fromText('a time zone such as Europe/Rome', (typed) => {
  try {
    return new Intl.DateTimeFormat('en', { timeZone: typed }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
});

export const date = fromText('a date such as 2027-12-31', (typed) =>
  /^\d{4}-\d\d-\d\d$/.test(typed) && new Date(typed).toJSON()?.startsWith(typed) ? typed : undefined,
);

function zoneLines(typed: string): [string, string][] {
  return typed.split(/\r\n?|\n/).flatMap((line, i) => {
    if (line.trim() === '') return [];
    const [, zone, where] = /^([^\t=;]+)[\t=;](.*)$/.exec(line.trim()) ?? [];
    if (zone === undefined) throw invalid(`Line ${i + 1} of zones must be a zone's name, "=", and a GLN or a URI.`);
    return [[zone.trim(), where!] as [string, string]];
  });
}

/** The place of each zone, by the zone's name. */
export const zonePlaces: Input<Map<string, string>> = {
  kind: 'other',
  needs: 'lines such as "Cold room = 9521141000014 cold"',
  parse(value) {
    const entries = isRecord(value) ? Object.entries(value) : typeof value === 'string' ? zoneLines(value) : undefined;
    const twice = entries?.find(([zone], i) => entries.findIndex(([other]) => other === zone) < i);
    if (twice) throw invalid(`zones has "${twice[0]}" twice. Give each zone one place.`);
    return entries && new Map(entries.map(([zone, where]) => [zone, check(`The place of "${zone}"`, place, where)]));
  },
};
