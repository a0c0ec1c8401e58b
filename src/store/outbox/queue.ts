// The letters of one outbox. They stay on the disk, so that a long outage costs no memory.
import type { Part } from '../part';
import { Ledger, NO_TOTALS, OUTBOX, type Letter, type Numbered, type Shelf, type Totals } from './ledger';

export type Admission = 'stored' | 'repeat' | 'full';

interface Arrival {
  letter: Letter;
  unique: boolean;
  admission?: Admission;
}

type Work<Result> = (ledger: Ledger, ledgerOf: (id: string) => Ledger) => Result | Promise<Result>;

export class Queue {
  /** As of the last transaction. */
  totals: Totals = NO_TOTALS;
  /** No letter up to this number waits. LevelDB is slow to skip what has been deleted. */
  private passed = 0;
  private checked = false;
  private arrivals?: { list: Arrival[]; written: Promise<unknown> };

  constructor(
    private readonly part: Part<unknown>,
    private readonly name: string,
    readonly limit: number,
  ) {}

  /** Letters that come while the disk is busy share one write. With `unique`, a key that it has had is a repeat. */
  async add(letter: Letter, unique: boolean): Promise<Admission> {
    if (!this.arrivals) {
      const list: Arrival[] = [];
      const seal = () => this.arrivals?.list === list && (this.arrivals = undefined);
      const admit = (ledger: Ledger) => {
        seal();
        for (const arrival of list) arrival.admission = this.admit(ledger, arrival);
      };
      this.arrivals = { list, written: this.transact(admit, { create: true }).finally(seal) };
    }
    const arrival: Arrival = { letter, unique };
    this.arrivals.list.push(arrival);
    await this.arrivals.written;
    return arrival.admission!;
  }

  /** Gives the oldest letter that waits. Before that, it takes a `settled` one off, and keeps it if it was refused. */
  next(settled?: Numbered): Promise<Numbered | undefined> {
    return this.transact(
      async (ledger) => {
        if (settled && ledger.at('waiting', settled[0])) {
          ledger.take('waiting', settled[0]);
          if (settled[1].refusal) ledger.put('refused', settled[1]);
        }
        const first = await ledger.firstWaiting(settled?.[0] ?? this.passed);
        // Only a salvaged store has totals that differ from its letters.
        ledger.totals.waiting = first ? Math.max(1, ledger.totals.waiting) : 0;
        return first;
      },
      { unheard: true },
    ).then((first) => {
      this.passed = first ? first[0] - 1 : (settled?.[0] ?? this.passed);
      return first;
    });
  }

  async oldest(shelf: Shelf, count: number): Promise<Letter[]> {
    const page = await this.transact((ledger) => ledger.page(shelf, 0, count));
    return page?.map(([, letter]) => letter) ?? [];
  }

  /** Puts refused letters behind those that wait: all, or the one with this key. Gives how many. */
  retry(key?: string): Promise<number> {
    return this.takeAll('refused', key, (ledger, letter) => ledger.put('waiting', { ...letter, refusal: undefined }));
  }

  drop(shelf: Shelf, key?: string): Promise<number> {
    return this.takeAll(shelf, key);
  }

  /** Moves the letters of the outbox with this node ID to the end of this one, whatever the limit. */
  async adopt(id: string): Promise<number> {
    let count = 0;
    for (const shelf of ['waiting', 'refused'] as const) {
      count += await this.takeAll(shelf, undefined, (ledger, letter) => ledger.put(shelf, letter), id);
    }
    return count;
  }

  private admit(ledger: Ledger, { letter, unique }: Arrival): Admission {
    if (unique && ledger.knows(letter.key)) return 'repeat';
    if (ledger.totals.waiting + ledger.totals.refused >= this.limit) return 'full';
    if (unique) ledger.remember(letter.key);
    ledger.put('waiting', letter);
    return 'stored';
  }

  /** A page at a time, so that other nodes get their turns. It leaves alone what is put there meanwhile. */
  private async takeAll(
    shelf: Shelf,
    key?: string,
    then?: (ledger: Ledger, letter: Letter) => void,
    from?: string,
  ): Promise<number> {
    let [count, after] = [0, 0];
    let end: number | undefined;
    const takePage: Work<boolean> = async (ledger, ledgerOf) => {
      const source = from === undefined ? ledger : ledgerOf(from);
      end ??= source.totals.next;
      const page = (await source.page(shelf, after)).filter(([number]) => number < end!);
      for (const [number, letter] of page) {
        after = number;
        if (key !== undefined && letter.key !== key) continue;
        source.take(shelf, number);
        then?.(ledger, letter);
        count++;
      }
      return page.length > 0 && (key === undefined || count === 0);
    };
    while (await this.transact(takePage, { create: from !== undefined }));
    return count;
  }

  private transact<Result>(work: Work<Result>, options?: { create?: boolean; unheard?: boolean }) {
    return this.part.transact(async (database, write) => {
      const ledger = new Ledger(database, this.part.name);
      ledger.totals.name = this.name;
      if (!this.checked) await ledger.skipUsedNumbers();
      const ledgers = [ledger];
      const result = await work(ledger, (id) => {
        ledgers.push(new Ledger(database, OUTBOX + id));
        return ledgers.at(-1)!;
      });
      const edits = ledgers.flatMap((each) => each.closing());
      if (edits.length > 0) await write(edits);
      this.checked ||= edits.length > 0;
      this.totals = ledger.totals;
      return result;
    }, options);
  }
}
