// The steps of commissioning that reach the tag. Each can be run again on a tag that has had it already.
import { CaenError, hasCode, isRefusal } from '../../errors';
import { hasIsoToggle } from '../../identity/iso';
import { hexOf } from '../../protocol/frames';
import type { Line } from '../link/line';
import { WHOLE_TID_BYTES } from './census';
import { NO_PASSWORD, type Tag } from './choice';
import { findByTid, findOnly } from './find';
import { endsBefore, readRange } from './read';
import { PASSWORD_ADDRESS, PC_ADDRESS, writeMemory } from './write-steps';

/** A tag as it was found. */
export interface Seen {
  source: string;
  epc: string;
  /** Its first 12 bytes, or all that the chip has. It is null only for a tag with no EPC, which cannot be asked for it yet. */
  tid: string | null;
  iso: boolean;
}

/** Every Gen2 chip has this much. */
const LEAST_TID_BYTES = 4;

/** A TID that merely failed to read must not pass for a short one: the tag would not be known again. */
async function readTid(line: Line, tag: Tag): Promise<string> {
  const read = async (length: number) => hexOf(await readRange(line, tag, 'tid', 0, length));
  try {
    return await read(WHOLE_TID_BYTES);
  } catch (error) {
    if (!isRefusal(error) || hasCode(error, 'TAG_NOT_PRESENT')) throw error;
  }
  let length = LEAST_TID_BYTES;
  while (length < WHOLE_TID_BYTES && !(await endsBefore(line, tag, 'tid', length))) length += 2;
  return read(length);
}

export async function seeOnlyTag(line: Line, source: string): Promise<Seen> {
  const { epc, tid } = await findOnly(line, source);
  const known = tid?.slice(0, WHOLE_TID_BYTES * 2);
  if (epc === '') return { source, epc, tid: known ?? null, iso: false };
  const pc = hexOf(await readRange(line, { source, epc }, 'epc', PC_ADDRESS, 2));
  return { source, epc, tid: known ?? (await readTid(line, { source, epc })), iso: hasIsoToggle(pc) };
}

/** Blank tags look alike, and one may have taken the place of another since. Gives the safest name for the tag. */
export async function findAgain(line: Line, { source, epc, tid }: Seen): Promise<Tag> {
  return { source, ...(await findByTid(line, source, epc, tid, false)) };
}

/** The TID of the tag that has the new EPC. On a model that names tags by EPC, the write may have reached a twin. */
export async function tidOfWritten(line: Line, { source, epc, mask }: Tag, seen: Seen): Promise<string> {
  return mask && seen.tid !== null ? seen.tid : readTid(line, { source, epc });
}

/**
 * The access password that the tag has now: none, the one that it is to get, or half of that from a write that was cut
 * short. A tag with any other is somebody else's, and is refused.
 */
export async function presentPassword(line: Line, { source, epc }: Seen, wanted: string): Promise<string> {
  if (epc === '') return NO_PASSWORD;
  const refusal = (error: unknown) => {
    if (!isRefusal(error) || hasCode(error, 'TAG_NOT_PRESENT', 'INSUFFICIENT_POWER')) throw error;
    return undefined;
  };
  const held = await readRange(line, { source, epc }, 'reserved', PASSWORD_ADDRESS.accessPassword, 4).then(
    hexOf,
    refusal,
  );
  if (held === undefined) {
    // A locked password cannot be read, so what shows it to be ours is that the tag accepts it.
    if (await readRange(line, { source, epc, password: wanted }, 'epc', PC_ADDRESS, 2).catch(refusal)) return wanted;
  } else if ([0, 4].every((at) => ['0000', wanted.slice(at, at + 4)].includes(held.slice(at, at + 4)))) return held;
  throw new CaenError(
    'TAG_LOCKED',
    `The tag ${epc} has another access password, or its chip has none to set, so nothing was written. Take another tag.`,
  );
}

export async function givePassword(line: Line, tag: Tag, password: string): Promise<Tag> {
  if (tag.password === password) return tag;
  const data = Buffer.from(password, 'hex');
  return writeMemory(line, tag, { bank: 'reserved', address: PASSWORD_ADDRESS.accessPassword, data }, true);
}
