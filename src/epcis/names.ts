// What EPCIS calls a tag.
import { identityOf, type Identified, type Identity } from '../identity/decode';
import { isFactoryEpc } from '../identity/factory';
import { digitalLink, percent } from '../identity/gs1-text';
import { decodeIso, hasIsoToggle } from '../identity/iso';
import { KEYS, ownElements } from '../identity/keys';
import { check, checkOptional, hex, isRecord, tagId } from '../input';

export interface Named {
  uri: string;
  /** The URI is only the tag's bits, which other tags in the world may have too. */
  isRaw?: true;
  gs1?: Readonly<Identity>;
}

/** The car industry's text: a data identifier, then an issuing agency. */
const JAIF = /^\d{0,3}[A-Z](UN|OD|LA|VTD|D)[ -~]+$/;

/** With no lot, query or host of the tag's own, which are no part of the identity. */
export function plainLink(gs1: Readonly<Identity>): string | undefined {
  const key = KEYS[gs1.scheme.replace(/^dsgtin/, 'sgtin').split(/[-+]/)[0]!];
  return key && digitalLink(ownElements(key, gs1[key.name]!, gs1.serial));
}

/** The name comes from the EPC's bits. A result may have come a long way, so its `gs1` is not taken on trust. */
export function nameOf(path: string, tag: Record<string, unknown>): Named {
  const epc = check(`${path}.epc`, tagId, tag.epc);
  const pc = checkOptional(`${path}.pc`, hex(2, 2), tag.pc);
  const afi = isRecord(tag.iso) ? check(`${path}.iso.afi`, hex(1, 1), tag.iso.afi) : undefined;
  const isoPc = hasIsoToggle(pc) ? pc : afi && `01${afi}`;
  if (isoPc) {
    const { uri, text = '' } = decodeIso(epc, isoPc);
    if (!JAIF.test(text)) return { uri, isRaw: true };
    return { uri: `urn:jaif:id:obj:${text.replace(/[^\w()*+,./:;=@-]/g, percent)}` };
  }
  const gs1 = isFactoryEpc(epc) ? undefined : identityOf({ epc, text: tag.text ?? undefined } as Identified);
  return gs1 ? { uri: gs1.uri ?? plainLink(gs1)!, gs1 } : { uri: `urn:epc:raw:${epc.length * 4}.x${epc}`, isRaw: true };
}

/** The same for a thing whether it is named by a pure URI or by a link. */
export const thingOf = ({ uri, gs1 }: Named) => (gs1 && plainLink(gs1)) ?? uri;
