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

function decodeAs(encoding: string, bytes: Uint8Array): string {
  if (encoding === 'utf-8') return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  const decoder = new TextDecoder(encoding);
  const text = decoder.decode(bytes);
  if (decoder.encoding !== 'windows-1252') return text;
  return text.replace(/[\x80-\x9f]/g, (char) => WESTERN[char.charCodeAt(0) - 0x80]!);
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
  const encoding = codePage ?? 'windows-1252';
  const text = decodeAs(encoding, bytes);
  if (codePage || !NOT_WESTERN.test(text.slice(0, SAMPLE_LENGTH))) return { text, encoding };
  return { text: decodeAs('utf-8', bytes), encoding: 'unknown', unreadable: true };
}
