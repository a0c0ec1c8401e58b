// The messages of outboxes whose nodes have been deleted.
import type { NodeAPI } from 'node-red';
import { Ledger, OUTBOX } from '../../src/store/outbox/ledger';
import { isInFlows, storeOf } from '../common/store';

export interface Orphan {
  id: string;
  name: string;
  waiting: number;
  refused: number;
}

/** With `tidy` it keeps to the flows that run now, and removes the outboxes that have nothing left. */
export async function orphans(RED: NodeAPI, tidy = false): Promise<Orphan[]> {
  const store = storeOf(RED);
  const found: Orphan[] = [];
  for (const [part, flows] of Object.entries(await store.parts())) {
    const id = part.slice(OUTBOX.length);
    if (!part.startsWith(OUTBOX) || (tidy && flows !== store.flows) || isInFlows(RED, id)) continue;
    await store.alone(async (database) => {
      const ledger = new Ledger(database, part);
      const { name, waiting, refused } = ledger.totals;
      const left = [...(await ledger.page('waiting', 0, 1)), ...(await ledger.page('refused', 0, 1))];
      if (left.length > 0) found.push({ id, name, waiting, refused });
      else if (tidy) await database.remove([part]);
    });
  }
  return found;
}

export async function warnOfOrphans(RED: NodeAPI): Promise<void> {
  for (const { id, name, waiting, refused } of await orphans(RED, true)) {
    RED.log.warn(
      `[caen-rfid] The deleted outbox ${name ? `"${name}"` : id} has undelivered messages (${waiting + refused}). ` +
        `To deliver them, send another outbox msg.action "adopt" with msg.from "${id}".`,
    );
  }
}
