// Holds a node's messages back until it has its stored state and its table of items.
import { CaenError, hasCode } from '../../src/errors';
import { isRecord } from '../../src/input';
import { withdrawn } from '../../src/reader/link/queue';
import { now } from '../../src/time';
import type { Items } from '../items/use';
import type { Context, Handler, Message } from './node';
import { holdsReads } from './reads';
import type { Table } from './settings';

const MAX_WAITING = 200_000;
/** Behind this many, a read's message ends and a copy waits. docs/architecture.md says why, under Memory. */
const MAX_ORIGINALS = 50;
/** A flood of reads that all fail for one cause gives this many errors in this time, and the rest end in silence. */
const [MAX_ERRORS, ERRORS_MS] = [20, 10_000];

const ignore = () => undefined;

/** `restoring` is what `Part.restore` gave. Messages keep their order. */
export function onceRestored(
  { node, signal }: Pick<Context<Table>, 'node' | 'signal'>,
  restoring: () => Promise<void> | undefined,
  items: Items | undefined,
  handler: Handler,
): Handler {
  const named = items?.ready === false ? new Promise<void>((resolve) => items.whenReady(resolve)) : undefined;
  let waiting = 0;
  let errors = { since: -Infinity, count: 0 };

  const later = async (...[msg, send, password]: Parameters<Handler>) => {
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
    if (!signal.aborted) return handler(msg, send, password);
    // The node never got its state, and would take every tag for a new one. Its successor hears those tags again.
    if (!holdsReads(msg.payload)) throw withdrawn();
  };
  // A read sends nothing of its own.
  const copyLater = (msg: Message) =>
    void later(msg, ignore, undefined).catch((error: unknown) => node.error(error, msg));

  return (msg, send, password) => {
    if (waiting === 0 && !restoring() && items?.ready !== false) return handler(msg, send, password);
    const { payload, action } = msg;
    const isRead = action === undefined && isRecord(payload) && holdsReads(payload);
    return isRead && waiting >= MAX_ORIGINALS
      ? copyLater({ ...msg, payload: { ...payload } })
      : later(msg, send, password);
  };
}
