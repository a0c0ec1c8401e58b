// The serials and the journal within one transaction: how they are laid out in the store, and what is to be written.
import type { Database, Edit } from '../store/database';
import { padded } from '../store/folder';
import type { Entry } from './entry';
import { identityIn, isOwnTid } from './verdict';

export const PART = 'commission';
export const ENTRY = 'entry/';
/** In the place of an entry's number: the TID says nothing about which tag this is. */
const SHARED = 'shared';

export class Ledger {
  private readonly changes = new Map<string, unknown>();

  /** With no database, nothing has been issued yet. */
  constructor(private readonly database?: Database) {}

  get edits(): Edit[] {
    return [...this.changes].map(([key, value]) => ({ part: PART, key, text: JSON.stringify(value) }));
  }

  entry(number: unknown): Entry | undefined {
    return typeof number === 'number' ? (this.get(ENTRY + padded(number)) as Entry) : undefined;
  }

  /** The latest entry with the identity that this EPC stands for. */
  withIdentityOf(epc: string): Entry | undefined {
    const identity = identityIn(epc);
    return identity === undefined ? undefined : this.entry(this.get(`identity/${identity}`));
  }

  withTid(tid: string | null): Entry | undefined {
    const entry = isOwnTid(tid) ? this.entry(this.get(`tid/${tid}`)) : undefined;
    return entry?.tid === tid ? entry : undefined;
  }

  trusts(tid: string | null): boolean {
    return isOwnTid(tid) && this.get(`tid/${tid}`) !== SHARED;
  }

  distrust(tid: string | null): void {
    this.changes.set(`tid/${tid}`, SHARED);
  }

  /** The counter passes over the serials that messages have brought. */
  nextSerial(gtin: string, first: number): number {
    let serial = Math.max(first, (this.get(`next/${gtin}`) as number | undefined) ?? 0);
    while (this.get(`identity/(01)${gtin}(21)${serial}`) !== undefined) serial++;
    return serial;
  }

  take(gtin: string, serial: number): void {
    this.changes.set(`next/${gtin}`, serial + 1);
  }

  add(fields: Omit<Entry, 'number'>): Entry {
    const number = ((this.get('entries') as number | undefined) ?? 0) + 1;
    this.changes.set('entries', number);
    this.changes.set(`identity/${identityIn(fields.epc)}`, number);
    return this.claim({ number, ...fields });
  }

  /** Saves the entry as the latest of its tag. */
  claim(entry: Entry): Entry {
    if (this.trusts(entry.tid)) this.changes.set(`tid/${entry.tid}`, entry.number);
    return this.save(entry);
  }

  save(entry: Entry): Entry {
    this.changes.set(ENTRY + padded(entry.number), entry);
    return entry;
  }

  private get(key: string): unknown {
    return this.changes.has(key) ? this.changes.get(key) : this.database?.get(PART, key);
  }
}
