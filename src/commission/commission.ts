// From a blank tag to a finished label, as one job of the reader. The journal always knows of a write before the tag does.
import { CaenError, hasCode, isRefusal, messageOf } from '../errors';
import { checkOptional, password as passwordInput } from '../input';
import type { Locks } from '../protocol/lock';
import { NO_PASSWORD, type Tag } from '../reader/access/choice';
import {
  findAgain,
  givePassword,
  presentPassword,
  seeOnlyTag,
  tidOfWritten,
  type Seen,
} from '../reader/access/commission';
import { lockStep } from '../reader/access/lock';
import { EPC_IN_DOUBT, writeEpc } from '../reader/access/write-steps';
import type { Line } from '../reader/link/line';
import type { Entry } from './entry';
import type { Rules } from './issue';
import type { Journal } from './journal';
import type { Order } from './order';
import { identityIn } from './verdict';

export interface Job extends Rules {
  order: Order;
  /** The reader's name, for the journal. */
  reader: string;
  source: string;
  /** The access password that the tag is to get. */
  password?: unknown;
  locks?: Locks;
  allowIrreversible?: boolean;
  /** Once it is aborted nobody would hear of the result, so the tag is left for the next message to finish. */
  signal?: AbortSignal;
}

/** Is shown the tag before anything is issued, and throws to refuse it. */
export type Inspect = (tag: Seen) => void;

/** Whether a failure may have left a trace on the tag. */
export const mayHaveWritten = (error: unknown) =>
  error instanceof CaenError && error.details.bytesWritten !== undefined;

/** Whether the tag is known to be as it was, although writing its EPC failed with this. */
async function isUntouched(line: Line, seen: Seen, error: unknown): Promise<boolean> {
  if (!(error instanceof CaenError) || error.code === 'VERIFY_FAILED') return false;
  if (!mayHaveWritten(error) || hasCode(error, 'TAG_LOCKED', 'NOT_CONNECTED')) return true;
  if (!isRefusal(error)) return false;
  return findAgain(line, seen).then(
    () => true,
    () => false,
  );
}

/** Notes the failure, and gives it with what the user should do about the tag. */
async function failed(journal: Journal, entry: Entry, error: unknown, untouched: boolean): Promise<CaenError> {
  const { code, details } = error instanceof CaenError ? error : new CaenError('INTERNAL_ERROR', '');
  // If the store fails too, the entry stays unfinished, which is the safe side.
  await journal.note(entry, { error: code, ...(untouched && { status: 'failed' }) }).catch(() => undefined);
  const cause = messageOf(error).replace(EPC_IN_DOUBT, '');
  if (untouched) return new CaenError(code, `${cause} The tag is as it was.`, { resultCode: details.resultCode });
  const advice = `The label ${identityIn(entry.epc)} is not finished: send the message again with this tag, or destroy the tag.`;
  return new CaenError(code, `${cause} ${advice}`, { bytesWritten: 0, ...details });
}

/** Checks the job now, and gives the work to do on the line. */
export function planCommission(journal: Journal, job: Job) {
  const { locks, allowIrreversible } = job;
  const given = checkOptional('password', passwordInput, job.password);
  const password = given === NO_PASSWORD ? undefined : given;
  const lock = locks && lockStep({ locks, allowIrreversible });

  async function finish(line: Line, written: Tag, seen: Seen, entry: Entry): Promise<Entry> {
    const tid = await tidOfWritten(line, written, seen);
    if (tid !== seen.tid || password || lock) await journal.note(entry, { tid, written: true });
    if (tid !== seen.tid && seen.tid !== null) {
      throw new CaenError('VERIFY_FAILED', `The tag was changed for another, with the TID ${tid}, as it was written.`);
    }
    const tag = password ? await givePassword(line, written, password) : written;
    await lock?.(line, tag);
    if (job.signal?.aborted) throw new CaenError('NOT_CONNECTED', 'The result could not be sent any more.');
    return journal.note(entry, { status: 'finished', written: true });
  }

  return async (line: Line, inspect?: Inspect): Promise<Entry> => {
    const seen = await seeOnlyTag(line, job.source);
    inspect?.(seen);
    // A tag that is to be refused anyway is not tried with a password.
    if (password) await journal.assertAcceptable(seen, job.order, job);
    const present = password && (await presentPassword(line, seen, password));
    const entry = await journal.begin(seen, job.order, job, job.reader);
    // An earlier try may have left its mark, and then this one cannot show the tag to be untouched.
    const isFresh = seen.epc === entry.oldEpc && seen.epc !== entry.epc;
    let tag: Tag | undefined;
    try {
      tag = { ...(await findAgain(line, seen)), password: present };
      if (seen.epc !== entry.epc || seen.iso) tag = await writeEpc(line, tag, Buffer.from(entry.epc, 'hex'), true);
    } catch (error) {
      throw await failed(journal, entry, error, isFresh && (!tag || (await isUntouched(line, seen, error))));
    }
    return finish(line, tag, seen, entry).catch(async (error: unknown) => {
      throw await failed(journal, entry, error, false);
    });
  };
}
