// Holds a node's messages back until it has its stored state and its table of items.
import { CaenError, hasCode } from '../../src/errors';
import { withdrawn } from '../../src/reader/link/queue';
import { now } from '../../src/time';
import type { Items } from '../items/use';
import type { Handler } from './node';
import { holdsReads } from './reads';

const MAX_WAITING = 200_000;
/** A flood of reads that all fail for one cause gives this many errors in this time, and the rest end in silence. */
const [MAX_ERRORS, ERRORS_MS] = [20, 10_000];

/** `restoring` is what `Part.restore` gave. Messages keep their order. */
export function onceRestored(
  closing: AbortSignal,
  restoring: () => Promise<void> | undefined,
  items: Items | undefined,
  handler: Handler,
): Handler {
  const named = items?.ready === false ? new Promise<void>((resolve) => items.whenReady(resolve)) : undefined;
  let waiting = 0;
  let errors = { since: -Infinity, count: 0 };

  const later: Handler = async (msg, send, password) => {
    try {
      if (waiting >= MAX_WAITING)
        throw new CaenError('QUEUE_FULL', `${MAX_WAITING} messages wait for the store to open.`);
      waiting++;
      await Promise.all([restoring(), named]).finally(() => waiting--);
    } catch (error) {
      if (now() - errors.since > ERRORS_MS) errors = { since: now(), count: 0 };
      const isFlood = holdsReads(msg.payload) && hasCode(error, 'STORE_FAILED', 'QUEUE_FULL');
      if (isFlood && ++errors.count > MAX_ERRORS) return;
      throw error;
    }
    if (!closing.aborted) return handler(msg, send, password);
    // The node never got its state, and would take every tag for a new one. Its successor hears those tags again.
    if (!holdsReads(msg.payload)) throw withdrawn();
  };
  return (msg, send, password) =>
    (waiting > 0 || restoring() || items?.ready === false ? later : handler)(msg, send, password);
}
