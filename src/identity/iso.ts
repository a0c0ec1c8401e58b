// ISO's numbering. A tag says that it uses it by a bit of its PC word, the toggle; the content is then no GS1 EPC.
import { Bits } from './segments';

export interface IsoIdentity {
  /** The application family, as two hex digits. */
  afi: string;
  /** The raw URI, which is how EPCIS names such a tag. */
  uri: string;
  /** For the families that hold six-bit text. */
  text?: string;
}

const TOGGLE = 0x0100;
/** ISO 17363 to 17367: products, packaging, transport units and containers. */
const SIX_BIT_FAMILIES = /^A[1-9A]$/;
/** The character of each code. `!` ends the text, and `~` stands for a code that is not in use. */
const SIX_BIT = '@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]\u001d\u001e !~\u001c\u001f~~~()*+,-./0123456789:;<=>?';

export const hasIsoToggle = (pc?: string) => pc !== undefined && (parseInt(pc, 16) & TOGGLE) !== 0;

function sixBitText(hex: string): string | undefined {
  const bits = Bits.ofHex(hex);
  let all = '';
  while (bits.left >= 6) all += SIX_BIT[bits.small(6)];
  // A writer may leave the end mark out where it does not fit, and the filling then reads as spaces.
  const text = all.includes('!') ? all.slice(0, all.indexOf('!')) : all.replace(/ +$/, '');
  return text === '' || text.includes('~') ? undefined : text;
}

export function decodeIso(epc: string, pc: string): IsoIdentity {
  const afi = (parseInt(pc, 16) & 0xff).toString(16).toUpperCase().padStart(2, '0');
  const text = SIX_BIT_FAMILIES.test(afi) ? sixBitText(epc) : undefined;
  return { afi, uri: `urn:epc:raw:${epc.length * 4}.x${afi}.x${epc}`, ...(text && { text }) };
}
