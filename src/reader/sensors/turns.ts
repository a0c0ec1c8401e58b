// A logger has one mailbox, so operations on one tag take turns, whichever node or reader they come from.
import { CaenError } from '../../errors';
import { withdrawn } from '../link/queue';

const MAX_WAITING = 20;
/** For each EPC, the functions that let its operations begin. The first has its turn. */
const lines = new Map<string, (() => void)[]>();

export async function inTurn<T>(epc: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  if (signal?.aborted) throw withdrawn();
  const line = lines.get(epc) ?? [];
  if (line.length > MAX_WAITING) {
    const advice = 'Nothing was sent. Send one message for each arrival of a logger, not one for each read.';
    throw new CaenError('QUEUE_FULL', `${MAX_WAITING} operations already wait for the tag ${epc}. ${advice}`);
  }
  lines.set(epc, line);
  let wake!: () => void;
  const woken = new Promise<void>((resolve) => (wake = resolve));
  if (line.push(wake) === 1) wake();
  signal?.addEventListener('abort', wake);
  try {
    await woken;
    if (signal?.aborted) throw withdrawn();
    return await work();
  } finally {
    signal?.removeEventListener('abort', wake);
    line.splice(line.indexOf(wake), 1);
    if (line.length === 0) lines.delete(epc);
    else line[0]!();
  }
}
