// Finding one tag, and a name for it to which no other tag answers: a mask where the model takes one, or else its EPC.
import { CaenError, hasCode, isRefusal, unlessRefused } from '../../errors';
import { BANKS } from '../../protocol/names';
import type { Mask } from '../../protocol/request-fields';
import { EPC_FIRST_BIT } from '../inventory';
import type { Line } from '../link/line';
import { isWholeTid, takeCensus, tidOf, type Census } from './census';
import { matchByReading } from './match';

export interface Found {
  epc: string;
  tid?: string;
  /** Commands name the tag by this. Without it they name the tag by its EPC. */
  mask?: Mask;
}

const TAG_BY_MASK = 'tagByMask';
const ONE_ANTENNA =
  'One EPC is seen on several antennas, and no TID shows that it is one tag, so nothing was done. ' +
  'Use a source with one antenna.';

const tidMask = (tid: string): Mask => ({ mask: tid, maskBank: BANKS.indexOf('tid'), maskAddress: 0 });
const epcMask = (epc: string): Mask =>
  epc ? { mask: epc, maskBank: BANKS.indexOf('epc'), maskAddress: EPC_FIRST_BIT } : {};
const absent = (what: string, advice = 'Bring the tag closer.') =>
  new CaenError('TAG_NOT_PRESENT', `${what}, so nothing was done. ${advice}`);

/** `where` completes "2 tags …". */
function theOne({ count, epcs, tid, doubtful }: Census, where: string, advice: string): Found {
  if (count === 1) return { epc: epcs[0]!, tid };
  if (count === 0) throw absent(`No tags ${where}`);
  throw new CaenError(
    'MULTIPLE_TAGS',
    doubtful ? ONE_ANTENNA : `${count} tags ${where}, so nothing was done. ${advice}`,
  );
}

/**
 * Reads the EPC of the tag that matches. Gives undefined where no tag answers, or the model takes no masks. These reads
 * have no password and change nothing, so a model that refuses or ignores a mask is found out before it matters.
 */
async function epcByMask(line: Line, source: string, mask: Mask): Promise<string | undefined> {
  if (line.refusals.has(TAG_BY_MASK)) return undefined;
  const read = (by: Mask, address: number, length: number) =>
    line.command('ReadTagData_EPC_C1G2', { source, ...by, bank: 'epc', address, length });
  try {
    const size = (parseInt(await read(mask, 2, 2), 16) >> 11) * 2;
    // No TID begins with a zero byte.
    if ((await unlessRefused(read(tidMask('0'.repeat(8)), 2, 2))) === undefined) {
      return size > 0 ? await read(mask, 4, size) : '';
    }
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (hasCode(error, 'TAG_NOT_PRESENT', 'READ_FAILED', 'INSUFFICIENT_POWER', 'SELECT_FAILED')) return undefined;
  }
  line.refusals.add(TAG_BY_MASK);
  return undefined;
}

const matchingTags = (line: Line, source: string, mask: Mask) =>
  takeCensus(line, source, mask).catch((error: unknown) => {
    if (!hasCode(error, 'UNSUPPORTED')) throw error;
    return matchByReading(line, source, mask, error);
  });

const withEpc = (line: Line, source: string, epc: string) =>
  // A command for a tag with no EPC reaches whichever tag answers, so every tag counts.
  takeCensus(line, source, epcMask(epc), epc || undefined);

const aloneWithEpc = (census: Census, source: string, epc: string) =>
  theOne(
    census,
    epc ? `in the field of ${source} have the EPC ${epc}` : `are in the field of ${source}`,
    'This reader cannot name one of them here. Take the others away, or lower the power.',
  );

export const findOnly = async (line: Line, source: string): Promise<Found> =>
  theOne(await takeCensus(line, source), `are in the field of ${source}`, 'Take the others away, or lower the power.');

export async function findByMask(line: Line, source: string, mask: Mask, byEpc: boolean): Promise<Found> {
  const census = await matchingTags(line, source, mask);
  const found = theOne(census, `match the mask on ${source}`, 'Use a longer mask, such as the whole TID.');
  if (!byEpc && (await epcByMask(line, source, mask)) === found.epc) return { ...found, mask };
  const { tid } = aloneWithEpc(await withEpc(line, source, found.epc), source, found.epc);
  if (tid && found.tid && tid !== found.tid) throw absent('The tag that matches the mask has gone');
  return found;
}

/** The tag of a read. A `tid` of null was asked for and missed, so all that can be done is to refuse twins. */
export async function findByTid(
  line: Line,
  source: string,
  epc: string,
  tid: string | null,
  byEpc: boolean,
): Promise<Found> {
  if (isWholeTid(tid) && !byEpc) {
    const mask = tidMask(tid);
    const present = await epcByMask(line, source, mask);
    if (present === epc) return { epc, tid, mask };
    // Several reads of one tag can wait in the queue, and only the first may give it a new EPC.
    if (present !== undefined) throw absent(`The tag has the EPC ${present} now, not ${epc}`, 'Read it again.');
  }
  const census = await withEpc(line, source, epc);
  if (census.count > 1 && tid && !isWholeTid(tid) && !byEpc) {
    // A short TID can still be that of one tag alone.
    const mask = tidMask(tid);
    const matching = (await epcByMask(line, source, mask)) === epc && (await matchingTags(line, source, mask));
    if (matching && matching.count === 1) return { epc, tid, mask };
  }
  const found = aloneWithEpc(census, source, epc);
  if (tid === null) return found;
  const seen = found.tid ?? (await tidOf(line, source, epc, Math.ceil(tid.length / 4) * 2));
  if (seen === undefined) throw absent(`The TID of the tag with the EPC ${epc} could not be read`);
  if (seen.startsWith(tid) || tid.startsWith(seen)) return { epc, tid: seen.length > tid.length ? seen : tid };
  throw absent(`The tag that has the EPC ${epc} is not the one with the TID ${tid}`, 'Bring that one back.');
}
