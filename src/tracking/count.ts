// A stock count: each tag once, ticked off a list.
import { randomUUID } from 'node:crypto';
import { withIdentity } from '../identity/decode';
import type { Expected } from '../tables/entry';
import { Checklist, type Comparison, type Names, type Progress } from './compare';
import { countRows, type CountRow } from './count-rows';
import { gtinsOf, type TagRead, type TagSummary } from './read';
import { Tally } from './tally';

export interface CountOptions {
  /** With no list, it only counts. */
  expected?: readonly Expected[];
  names?: Names & { name(tag: TagSummary): unknown };
  /** These two go on with an earlier count. */
  id?: string;
  start?: number;
}

export interface CountResult extends Partial<Comparison<TagSummary>> {
  id: string;
  start: number;
  end: number;
  count: number;
  tags: TagSummary[];
  gtins: Record<string, number>;
  interrupted: boolean;
  rows: CountRow[];
}

export class Count {
  readonly id: string;
  readonly start: number;
  /** Its owner sets this when a reader was not listening. What is missing may then only have been missed. */
  interrupted = false;
  /** In the order in which they were found. */
  readonly tags: TagSummary[] = [];
  /** Each new tag, and each TID that came later. A count that reads these has the same tags. */
  readonly journal: TagRead[] = [];
  private readonly tally = new Tally(
    (tag) => this.found(tag),
    (read) => this.gainedTid(read),
  );
  private checklist?: Checklist<TagSummary>;
  private readonly listsTids: boolean;
  /** A tag on the checklist may meet another entry now. */
  private isOutdated = false;

  constructor(private readonly options: CountOptions = {}) {
    this.id = options.id ?? randomUUID();
    this.start = options.start ?? Date.now();
    this.checklist = options.expected && new Checklist(options.expected);
    this.listsTids = options.expected?.some((entry) => 'tid' in entry) ?? false;
  }

  get progress(): { count: number } & Partial<Progress> {
    if (this.isOutdated) this.checklist = this.tickedOff(this.tags.map((tag) => ({ ...tag })));
    this.isOutdated = false;
    return { count: this.tags.length, ...this.checklist?.progress };
  }

  /** Takes an entry of a list too. Gives false for a new tag that does not fit. */
  read(read: TagRead): boolean {
    return this.tally.add(read);
  }

  /** The count may go on afterwards. */
  result(end = Date.now()): CountResult {
    const { id, start, interrupted } = this;
    const { expected, names } = this.options;
    const tags = this.tags.map((tag) => withIdentity({ ...tag, ...(tag.item && { item: { ...tag.item } }) }));
    for (const tag of tags) names?.name(tag);
    // Names may have changed, so the list is ticked off anew.
    const checklist = this.tickedOff(tags);
    const comparison = checklist.result();
    const rows = countRows(checklist.rows(), comparison.unexpected, expected ? 'unexpected' : 'found');
    return {
      id,
      start,
      end,
      count: tags.length,
      tags,
      gtins: gtinsOf(tags),
      ...(expected && comparison),
      interrupted,
      rows,
    };
  }

  private tickedOff(tags: TagSummary[]): Checklist<TagSummary> {
    const checklist = new Checklist<TagSummary>(this.options.expected ?? [], this.options.names);
    for (const tag of tags) checklist.add(tag);
    return checklist;
  }

  private gainedTid(read: TagRead): void {
    this.journal.push(read);
    this.isOutdated = this.listsTids;
  }

  private found(tag: TagSummary): void {
    this.journal.push(tag);
    this.tags.push(tag);
    this.checklist?.add({ ...tag });
  }
}
