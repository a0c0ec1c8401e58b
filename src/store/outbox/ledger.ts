// One outbox as the store has it, for the length of one transaction. Its changes count once they have been written.
import type { Database, Edit } from '../database';
import { padded } from '../folder';

export interface Letter {
  /** The same through all retries, so that the receiver can drop repeats. */
  key: string;
  /** When it was stored. */
  time: number;
  /** As `pack` gives it. */
  message: unknown;
  refusal?: { time: number; reason: string; detail?: string };
}

export type Shelf = 'waiting' | 'refused';
export type Numbered = [number: number, letter: Letter];

export interface Totals extends Record<Shelf, number> {
  /** The number of the next letter. Numbers give the order. */
  next: number;
  /** How many keys have ever been remembered. */
  keys: number;
  /** The name of the node, by which the user knows the outbox once the node is gone. */
  name: string;
}

export const OUTBOX = 'outbox/';
const TOTALS = 'totals';
export const NO_TOTALS: Totals = { next: 1, waiting: 0, refused: 0, keys: 0, name: '' };
export const REMEMBERED_KEYS = 100_000;
const PAGE = 500;

const slot = (shelf: string, number: number) => `${shelf}/${padded(number)}`;

export class Ledger {
  readonly totals: Totals;
  private readonly edits: Edit[] = [];
  private readonly newKeys = new Set<string>();

  constructor(
    private readonly database: Database,
    private readonly part: string,
  ) {
    this.totals = { ...NO_TOTALS, ...(database.get(part, TOTALS) as Totals) };
  }

  /** Oldest first, from behind the number `after`. */
  async page(shelf: Shelf, after = 0, limit = PAGE): Promise<Numbered[]> {
    const entries = await this.database.read(this.part, { after: slot(shelf, after), before: `${shelf}0`, limit });
    return entries.map(([key, letter]) => [Number(key.slice(shelf.length + 1)), letter as Letter]);
  }

  /** A salvaged store may have letters that are newer than its totals, and none may be overwritten. */
  async skipUsedNumbers(): Promise<void> {
    for (const shelf of ['waiting', 'refused'] as const) {
      const newer = async () => await this.page(shelf, this.totals.next - 1);
      for (let page = await newer(); page.length > 0; page = await newer()) {
        this.totals.next = page.at(-1)![0] + 1;
        this.totals[shelf] += page.length;
      }
    }
  }

  at(shelf: Shelf, number: number): Letter | undefined {
    return this.database.get(this.part, slot(shelf, number)) as Letter | undefined;
  }

  /** Mostly it has the very next number, which is far quicker to look up than a range. */
  async firstWaiting(after: number): Promise<Numbered | undefined> {
    const letter = this.at('waiting', after + 1);
    if (letter) return [after + 1, letter];
    return after + 1 < this.totals.next ? (await this.page('waiting', after, 1))[0] : undefined;
  }

  put(shelf: Shelf, letter: Letter): void {
    this.set(slot(shelf, this.totals.next++), letter);
    this.totals[shelf]++;
  }

  take(shelf: Shelf, number: number): void {
    this.set(slot(shelf, number), undefined);
    this.totals[shelf] = Math.max(0, this.totals[shelf] - 1);
  }

  knows(key: string): boolean {
    return this.newKeys.has(key) || this.database.get(this.part, `key/${key}`) !== undefined;
  }

  /** Each new key pushes the oldest out, so the store does not grow for ever. */
  remember(key: string): void {
    const place = slot('ring', this.totals.keys % REMEMBERED_KEYS);
    const oldest = this.totals.keys++ >= REMEMBERED_KEYS && this.database.get(this.part, place);
    if (typeof oldest === 'string') this.set(`key/${oldest}`, undefined);
    this.set(place, key);
    this.set(`key/${key}`, 1);
    this.newKeys.add(key);
  }

  /** The edits with the totals that they lead to. */
  closing(): Edit[] {
    if (this.edits.length > 0) this.set(TOTALS, this.totals);
    return this.edits;
  }

  private set(key: string, value: unknown): void {
    this.edits.push({ part: this.part, key, text: JSON.stringify(value) });
  }
}
