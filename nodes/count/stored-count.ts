// The running count, and how it is stored: a head, its list, and its journal in batches.
import { padded } from '../../src/store/folder';
import type { Expected } from '../../src/tables/entry';
import { Count } from '../../src/tracking/count';
import type { TagRead } from '../../src/tracking/read';
import { CLEAR, type Change, type Part } from '../common/store';
import type { Items } from '../items/use';

/** `end` is set once the count is finished, until its result has been sent. */
interface Head {
  id: string;
  start: number;
  end?: number;
  interrupted?: boolean;
}

export type Stored = Head | readonly Expected[] | TagRead[];

const [HEAD, LIST, TAGS] = ['head', 'list', 'tags/'];

export class StoredCount {
  count?: Count;
  expected?: readonly Expected[];
  /** How much of its journal has been given to the store. */
  private saved = 0;
  /** Only the order of these numbers matters, so a new count goes on with them. */
  private nextBatch = 0;

  constructor(
    private readonly part: Part<Stored>,
    private readonly items?: Items,
  ) {}

  get hasNews(): boolean {
    return this.count !== undefined && this.count.journal.length > this.saved;
  }

  /** Gives the end of a count that was finished and perhaps not sent. */
  restore(entries: [string, Stored][]): number | undefined {
    const stored = new Map(entries);
    const head = stored.get(HEAD) as Head | undefined;
    if (!head) return;
    this.expected = stored.get(LIST) as Expected[] | undefined;
    const count = (this.count = new Count({ ...head, expected: this.expected, names: this.items }));
    const batches = entries.filter(([key]) => key.startsWith(TAGS)) as [string, TagRead[]][];
    for (const [, batch] of batches) for (const read of batch) count.read(read);
    this.saved = count.journal.length;
    this.nextBatch = Number(batches.at(-1)?.[0].slice(TAGS.length) ?? -1) + 1;
    // Nothing was counted while the node was away.
    count.interrupted = head.interrupted ?? true;
    return head.end;
  }

  /** The new count takes reads at once. If it cannot be stored, the one before is back. */
  async begin(expected: readonly Expected[] | undefined): Promise<void> {
    const before = { count: this.count, expected: this.expected, saved: this.saved };
    const count = new Count({ expected, names: this.items });
    Object.assign(this, { count, expected, saved: 0 });
    await this.part
      .write([CLEAR, [HEAD, { id: count.id, start: count.start }], [LIST, expected]])
      .catch((error: unknown) => {
        if (this.count === count) Object.assign(this, before);
        throw error;
      });
  }

  /** What the journal has gained since the last call. */
  news(): Change<Stored>[] {
    if (!this.hasNews) return [];
    const [from, { journal }] = [this.saved, this.count!];
    this.saved = journal.length;
    return [[TAGS + padded(this.nextBatch++), journal.slice(from)]];
  }

  /** Marks the count as finished on the disk. It goes on if that fails. */
  async finish(count: Count, end: number): Promise<void> {
    const { id, start, interrupted } = count;
    this.part.keep(this.news());
    await this.part.write([[HEAD, { id, start, end, interrupted }]]);
  }

  clear(): void {
    this.count = this.expected = undefined;
    this.part.keep([CLEAR]);
  }
}
