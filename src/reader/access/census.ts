// Counting the tags that could answer a command. Where the reads leave a doubt, the count errs towards more.
import { CaenError, unlessRefused } from '../../errors';
import { BANKS, READ_POINTS } from '../../protocol/names';
import type { TagRecord } from '../../protocol/records';
import type { Mask } from '../../protocol/request-fields';
import type { Line } from '../link/line';

export interface Census {
  count: number;
  /** Each once. */
  epcs: string[];
  /** Of the first tag, where the reader gave it whole. */
  tid?: string;
  /** The reads may all be of one tag, but nothing shows that. */
  doubtful?: boolean;
}

/** One round can miss a tag. */
const ROUNDS = 2;
/** While the reader misses a TID, it is worth a few rounds more. */
const MOST_ROUNDS = 4;
/** A shorter TID can be the same on a whole roll of labels, because it ends before the serial number does. */
export const WHOLE_TID_BYTES = 12;

export const isWholeTid = (tid: string | null | undefined): tid is string => (tid?.length ?? 0) >= WHOLE_TID_BYTES * 2;

/** The least number of tags that explains the rounds, but one EPC twice on one antenna in one round may be two blanks. */
export function countTags(rounds: TagRecord[][]): number {
  const tidsOfEpc = new Map<string, Set<string>>();
  const leastOfEpc = new Map<string, number>();
  for (const round of rounds) {
    const places = new Map<string, { reads: number; named: boolean }>();
    for (const { id, tid, readPoint } of round) {
      const tids = tidsOfEpc.get(id) ?? new Set();
      tidsOfEpc.set(id, tid ? tids.add(tid) : tids);
      const key = `${id} ${readPoint}`;
      const place = places.get(key) ?? { reads: 0, named: true };
      places.set(key, place);
      place.reads++;
      place.named &&= isWholeTid(tid);
      leastOfEpc.set(id, Math.max(leastOfEpc.get(id) ?? 1, tids.size, place.named ? 1 : place.reads));
    }
  }
  return [...leastOfEpc.values()].reduce((sum, least) => sum + least, 0);
}

function wantsAnother(rounds: TagRecord[][], { maskBank }: Mask): boolean {
  if (rounds.length < ROUNDS || rounds.length === MOST_ROUNDS) return rounds.length < ROUNDS;
  // Where a model takes no mask on the TID, a read whose TID was missed cannot match, and is not in the round.
  const mayBeDropped = maskBank === BANKS.indexOf('tid') && rounds.some((round) => round.length === 0);
  return mayBeDropped || rounds.at(-1)!.some(({ tid }) => tid === null);
}

/** The first bytes of the TID of whichever tag with this EPC answers. Gives undefined where it has fewer. */
export const tidOf = (line: Line, source: string, id: string, length = WHOLE_TID_BYTES) =>
  unlessRefused(line.command('ReadTagData_EPC_C1G2', { source, id, bank: 'tid', address: 0, length }));

/**
 * Counts the tags that match a mask, or that have an EPC, or all. It does so in session S0, in which every tag answers
 * every round. A tag that an inventory has put to sleep in another session would be missed, and could still be written.
 */
export function takeCensus(line: Line, source: string, mask: Mask = {}, epc?: string): Promise<Census> {
  return line.trying(source, { session: 0, target: 0 }, async (missed) => {
    const rounds: TagRecord[][] = [];
    let [count, awake] = [0, true];
    // Two tags are reason enough to refuse, so a full field costs one round.
    while (count < 2 && wantsAnother(rounds, mask)) {
      if (missed.includes('session')) awake = await line.resetSession(source);
      const records = await line.round({ source, ...mask, tid: true, rssi: false });
      rounds.push(epc === undefined ? records : records.filter(({ id }) => id === epc));
      count = countTags(rounds);
    }
    const reads = rounds.flat();
    const census = {
      count,
      epcs: [...new Set(reads.map(({ id }) => id))],
      tid: reads.map(({ tid }) => tid).find(isWholeTid),
    };
    if (count !== 1) return census;
    if (!awake) await assertNoneAsleep(line, source, rounds);
    return { ...census, ...(await compareAntennas(line, source, reads)) };
  });
}

/** Where the reader does not tell its session, a tag that answers only the first round shows that tags fall asleep. */
async function assertNoneAsleep(line: Line, source: string, rounds: TagRecord[][]): Promise<void> {
  const { session } = await line.sourceInfo(source);
  if (session === undefined ? rounds.slice(1).some((round) => round.length > 0) : session === 0) return;
  throw new CaenError(
    'UNSUPPORTED',
    'The tags cannot be counted, so nothing was done: in its present session this reader can neither see nor wake ' +
      'a tag that has just been read. Put the reader into session S0.',
  );
}

/** One EPC on two antennas is one tag or two. Where the reads have no whole TIDs to tell, each antenna reads one. */
async function compareAntennas(line: Line, source: string, reads: TagRecord[]): Promise<Partial<Census>> {
  const readPoints = new Set(reads.map(({ readPoint }) => readPoint));
  if (readPoints.size < 2) return {};
  const id = reads[0]!.id;
  const tids = new Set<string>();
  for (const readPoint of readPoints) {
    const antenna = (READ_POINTS as readonly unknown[]).indexOf(readPoint);
    let tid = reads.find((read) => read.readPoint === readPoint && isWholeTid(read.tid))?.tid;
    if (!tid && id !== '' && antenna >= 0) {
      tid = await line.trying(source, { antennas: [antenna] }, async (missed) =>
        missed.length > 0 ? undefined : await tidOf(line, source, id),
      );
    }
    if (!tid) return { count: readPoints.size, doubtful: true };
    tids.add(tid.slice(0, WHOLE_TID_BYTES * 2));
  }
  return { count: tids.size };
}
