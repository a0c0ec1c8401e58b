// Whether a tag may be given an identity, judged by what it holds and by what the journal knows of it.
import { CaenError } from '../errors';
import { decodeEpc } from '../identity/decode';
import { isFactoryEpc } from '../identity/factory';
import { isWholeTid } from '../reader/access/census';
import type { Seen } from '../reader/access/commission';
import { keysOfTag } from '../tables/lookup';
import { isOpen, type Entry } from './entry';

/** The key and the serial, which stay the same in every scheme and with every filter. */
export const identityIn = (epc: string) => keysOfTag({ epc }).id;

/** A TID that is short, or whose serial number is all zeros or all ones, is that of many chips. */
export const isOwnTid = (tid: string | null): tid is string => isWholeTid(tid) && !/(0{12}|F{12})$/.test(tid);

export const alreadyCommissioned = (refused: 'tag' | 'identity', text: string) =>
  new CaenError('ALREADY_COMMISSIONED', text, { refused });

/** A tag is written a word at a time, so a write that was cut short leaves some words of each EPC. */
function isTorn(epc: string, entry: Entry): boolean {
  const wordAt = (hex: string, i: number) => hex.slice(i * 4, i * 4 + 4);
  const fits = (word: string, i: number) => word === wordAt(entry.epc, i) || word === (wordAt(entry.oldEpc, i) || word);
  return epc !== entry.oldEpc && (epc.match(/..../g) ?? []).every(fits);
}

export interface History {
  /** The latest entry with the tag's TID, where that is the tag's own. */
  byTid?: Entry;
  /** The entry of the identity that the tag holds. */
  byEpc?: Entry;
}

export interface Verdict {
  /** The entries that may be this tag's, the likeliest first. */
  own: Entry[];
  /** Why only `overwrite` may change the tag. */
  objection?: string;
  /** The TID has been on a tag that was left with another EPC, so it may be that of several chips. */
  doubtsTid: boolean;
}

export function judge(tag: Seen, { byTid, byEpc }: History): Verdict {
  const holds = byEpc && byEpc.tid === tag.tid ? byEpc : undefined;
  const doubtsTid = byTid?.written === true && byTid.id !== holds?.id;
  const own = [doubtsTid ? undefined : byTid, holds].filter((entry) => entry !== undefined);
  const verdict = (objection?: string) => ({ own, objection, doubtsTid });

  if (holds && isOpen(holds)) return verdict();
  if (byTid && !byTid.written && isOpen(byTid) && isTorn(tag.epc, byTid)) return verdict();
  if (tag.iso) return verdict(`The tag ${tag.epc} has an ISO number`);
  const identity = decodeEpc(tag.epc);
  if (identity && (byEpc || !isFactoryEpc(tag.epc))) {
    return verdict(`The tag is ${identity.elementString ?? identity.uri} already`);
  }
  if (!doubtsTid) return verdict();
  return verdict(
    `A tag with the TID ${tag.tid} was made ${identityIn(byTid.epc)} here. Either this is that tag and its EPC ` +
      'has been changed since, or these chips share one TID',
  );
}
