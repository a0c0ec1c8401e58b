// The serials and the journal that all commissioning nodes share. Each change is on the disk before its call returns.
import { CaenError, invalid } from '../errors';
import type { Seen } from '../reader/access/commission';
import type { Part } from '../store/part';
import { isFree, isOpen, type Entry } from './entry';
import { identityTaken, issue, retireEarlier, type Rules } from './issue';
import { ENTRY, Ledger } from './ledger';
import type { Order } from './order';
import { alreadyCommissioned, identityIn } from './verdict';

/** Other nodes get their turn at the store between two pages. */
const PAGE = 2000;
/** The first key behind all that begin with `entry/`. */
const END_OF_ENTRIES = 'entry0';

/** Gives a refusal as a value, because the store takes whatever is thrown in a transaction for a fault of its own. */
function attempted(work: () => Entry): Entry | CaenError {
  try {
    return work();
  } catch (error) {
    if (error instanceof CaenError) return error;
    throw error;
  }
}

export class Journal {
  constructor(private readonly part: Part<Entry>) {}

  nextSerial(gtin: string, first: number): Promise<number> {
    return this.look((ledger) => ledger.nextSerial(gtin, first));
  }

  /** Refuses a label that has been made, without a look at a tag. So a list can be run again from its top. */
  async assertNotMade(order: Order, { overwrite }: Rules): Promise<void> {
    if (!('epc' in order) || overwrite) return;
    const holder = await this.look((ledger) => ledger.withIdentityOf(order.epc));
    if (holder && !isOpen(holder) && !isFree(holder)) throw identityTaken(holder);
  }

  /** Refuses what `begin` would refuse, and writes nothing. */
  async assertAcceptable(tag: Seen, order: Order, rules: Rules): Promise<void> {
    const outcome = await this.look((ledger) => attempted(() => issue(ledger, tag, order, rules, '')));
    if (outcome instanceof CaenError) throw outcome;
  }

  begin(tag: Seen, order: Order, rules: Rules, reader: string): Promise<Entry> {
    return this.change((ledger) => issue(ledger, tag, order, rules, reader));
  }

  /** Notes how far an entry has got. Two readers can have the same tag, and only one of them may finish it. */
  note({ number }: Entry, news: Partial<Entry>): Promise<Entry> {
    return this.change((ledger) => {
      const old = ledger.entry(number)!;
      if (!isOpen(old)) throw alreadyCommissioned('tag', `${identityIn(old.epc)} is ${old.status} by now.`);
      const entry = { ...old, ...news, time: Date.now() };
      // The write reached another tag, so what the first one was before says nothing about this one.
      if (entry.tid !== old.tid) return ledger.claim({ ...entry, replaces: undefined });
      if (entry.written) retireEarlier(ledger, entry);
      return ledger.save(entry);
    });
  }

  /** Lets a message bring the identity again. The counter never goes back to it. */
  release(epc: string): Promise<Entry> {
    return this.change((ledger) => {
      const entry = ledger.withIdentityOf(epc);
      if (!entry) throw invalid(`${identityIn(epc)} is not in the journal, so there is nothing to release.`);
      return ledger.save({ ...entry, status: 'released' });
    });
  }

  /** The last `count` of the entries that are wanted, oldest first. */
  async entries(wanted: (entry: Entry) => boolean, count = Infinity): Promise<Entry[]> {
    const found: Entry[] = [];
    for (let before = END_OF_ENTRIES; found.length < count;) {
      const page = await this.part.read({ after: ENTRY, before, reverse: true, limit: PAGE });
      found.push(...page.map(([, entry]) => entry).filter(wanted));
      if (page.length < PAGE) break;
      before = page.at(-1)![0];
    }
    return found.slice(0, count).reverse();
  }

  private async look<T>(read: (ledger: Ledger) => T): Promise<T> {
    const found = await this.part.transact((database) => Promise.resolve({ value: read(new Ledger(database)) }));
    return found ? found.value : read(new Ledger());
  }

  /** If `work` refuses, nothing is written. */
  private async change(work: (ledger: Ledger) => Entry): Promise<Entry> {
    const outcome = await this.part.transact(
      async (database, write) => {
        const ledger = new Ledger(database);
        const entry = attempted(() => work(ledger));
        if (!(entry instanceof CaenError)) await write(ledger.edits);
        return entry;
      },
      { create: true },
    );
    if (outcome instanceof CaenError) throw outcome;
    return outcome!;
  }
}
