// The bytes of a text file, in the encodings that spreadsheets and ERPs save.
import { isUtf8 } from 'node:buffer';
import { invalid } from '../errors';

export interface Decoded {
  text: string;
  encoding: string;
  /** It is not Unicode and does not look Western either, so its other letters have been replaced by �. */
  unreadable?: boolean;
}

/** The bytes 80 to 9F of Windows-1252. Some versions of Node.js decode them as control characters. */
const WESTERN = '€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ';

/** What the letters of other code pages turn into: a run of accents, or a sign that no word has. */
const NOT_WESTERN = /�|[À-ÿ]{4}|[ƒˆ˜†‡]|[a-z][‚„Žˆ‰‹›¡-©«¬¯±¶-¸»-¿÷][a-z]|[a-z][ŽŠŒŸ]/;

const SAMPLE_LENGTH = 1_000_000;

const western = (text: string) => text.replace(/[\x80-\x9f]/g, (char) => WESTERN[char.charCodeAt(0) - 0x80]!);

export const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function decodeAs(encoding: string, bytes: Uint8Array): string {
  if (encoding === 'utf-8') return asBuffer(bytes).toString();
  if (encoding === 'windows-1252') return western(asBuffer(bytes).toString('latin1'));
  return new TextDecoder(encoding).decode(bytes);
}

/** A character of UTF-8, or else a byte that is not ASCII. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Another program may have added a few rows in Windows-1252 to a file in UTF-8, which must not garble all the rest. */
function mostlyUtf8(bytes: Uint8Array): string | undefined {
  const raw = asBuffer(bytes).toString('latin1');
  const sample = raw.slice(0, SAMPLE_LENGTH).match(NOT_ASCII) ?? [];
  const whole = sample.filter(({ length }) => length > 1).length;
  // Hardly any Western text is valid UTF-8 by chance, but a good part of any Asian text is.
  if (whole === 0 || (whole < sample.length * 0.75 && /[\x80-\xff]{4}/.test(raw.slice(0, SAMPLE_LENGTH)))) return;
  return raw.replace(NOT_ASCII, (part) => (part.length > 1 ? Buffer.from(part, 'latin1').toString() : western(part)));
}

/** The encoding that the first bytes give away. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start.startsWith('d0cf11e0'))
    throw invalid(
      'it is an old .xls workbook, or one with a password. Save it as .xlsx without a password, or as CSV.',
    );
  if (start === 'fffe0000' || start === '0000feff') throw invalid('it is in UTF-32. Save it in UTF-8.');
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (/^(feff|00..)/.test(start)) return 'utf-16be';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
}

/** `codePage` is for bytes that are not Unicode. Without it they are taken for Windows-1252, as Excel saves in the West. */
export function textOfBytes(bytes: Uint8Array, codePage?: string): Decoded {
  const marked = markedEncoding(bytes);
  if (marked) return { text: decodeAs(marked, bytes), encoding: marked };
  if (isUtf8(bytes)) return { text: decodeAs('utf-8', bytes), encoding: 'utf-8' };
  const mended = codePage ? undefined : mostlyUtf8(bytes);
  if (mended) return { text: mended, encoding: 'utf-8' };
  const encoding = codePage ?? 'windows-1252';
  const text = decodeAs(encoding, bytes);
  if (codePage || !NOT_WESTERN.test(text.slice(0, SAMPLE_LENGTH))) return { text, encoding };
  return { text: decodeAs('utf-8', bytes), encoding: 'unknown', unreadable: true };
}
