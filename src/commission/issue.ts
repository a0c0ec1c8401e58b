// Which identity a tag gets. This is the one place where a serial is issued.
import { randomUUID } from 'node:crypto';
import { invalid } from '../errors';
import { decodeEpc } from '../identity/decode';
import type { Seen } from '../reader/access/commission';
import { isFree, isOpen, type Entry } from './entry';
import type { Ledger } from './ledger';
import type { Order } from './order';
import { alreadyCommissioned, identityIn, judge } from './verdict';

export interface Rules {
  firstSerial: number;
  lastSerial?: number;
  overwrite: boolean;
}

export function identityTaken({ epc, tid, status, time }: Entry) {
  const tag = tid ? `the tag with the TID ${tid}` : 'a tag';
  const when = new Date(time).toISOString();
  const [fact, advice] =
    status === 'unfinished'
      ? [`may be on ${tag}, which failed midway at ${when}`, 'Bring that tag back to finish it. If it']
      : [`was given to ${tag} at ${when}`, 'If that label'];
  return alreadyCommissioned(
    'identity',
    `${identityIn(epc)} ${fact}, so nothing was written. ${advice} has been destroyed, send the action "release" first.`,
  );
}

/** The EPC with which the order carries on with this entry, if it asks for the same thing. */
function continued(order: Order, entry: Entry): string | undefined {
  if ('epc' in order) return identityIn(order.epc) === identityIn(entry.epc) ? order.epc : undefined;
  const { gtin, serial } = decodeEpc(entry.epc)!;
  return gtin === order.gtin ? order.epcWith(serial!) : undefined;
}

function newEpc(ledger: Ledger, order: Order, own: Entry[], { firstSerial, lastSerial = Infinity }: Rules): string {
  if ('epc' in order) {
    const holder = ledger.withIdentityOf(order.epc);
    const isOwn = own.some(({ id, tid }) => id === holder?.id && (ledger.trusts(tid) || holder.written));
    if (holder && !isFree(holder) && !isOwn) throw identityTaken(holder);
    return order.epc;
  }
  const serial = ledger.nextSerial(order.gtin, firstSerial);
  if (serial > lastSerial || !Number.isSafeInteger(serial + 1)) {
    throw invalid(`The serials of ${order.gtin} are used up: the next is ${serial}. Give this node a new range.`);
  }
  ledger.take(order.gtin, serial);
  return order.epcWith(String(serial));
}

/** Gives the entry to write to the tag: one that failed midway on this very tag, or else a new one. */
export function issue(ledger: Ledger, tag: Seen, order: Order, rules: Rules, reader: string): Entry {
  const history = { byTid: ledger.withTid(tag.tid), byEpc: ledger.withIdentityOf(tag.epc) };
  const { own, objection, doubtsTid } = judge(tag, history);
  if (objection && !rules.overwrite) {
    throw alreadyCommissioned('tag', `${objection}, so nothing was written. Take a blank tag, or switch on Overwrite.`);
  }
  if (doubtsTid) ledger.distrust(tag.tid);
  const attempt = { status: 'unfinished', reader, time: Date.now(), error: undefined } as const;

  for (const entry of own) {
    // A message may since have brought the identity of a failed entry for another tag.
    const isCurrent = isOpen(entry) && ledger.withIdentityOf(entry.epc)?.id === entry.id;
    const epc = isCurrent && continued(order, entry);
    if (epc) return ledger.claim({ ...entry, ...attempt, epc });
  }
  const epc = newEpc(ledger, order, own, rules);
  return ledger.add({ id: randomUUID(), ...attempt, epc, oldEpc: tag.epc, tid: tag.tid, replaces: own[0]?.number });
}

/** The tag is known to hold this entry's identity, so it holds none of those that it was given before. */
export function retireEarlier(ledger: Ledger, entry: Entry): void {
  for (let old = ledger.entry(entry.replaces); old; old = ledger.entry(old.replaces)) {
    if (old.status === 'unfinished') ledger.save({ ...old, status: 'failed', written: undefined });
    if (old.status === 'finished') ledger.save({ ...old, status: 'overwritten' });
  }
}
