// Adds `data` from each tag's memory to its reads. The memory is read once a visit, and a tag's reads wait for that in order.
import { hasCode, type CaenError } from '../../errors';
import { now } from '../../time';
import { MAX_TAGS, type TagRead } from '../../tracking/read';
import { TagKeys } from '../../tracking/tag-keys';
import type { ReaderCore } from '../core';
import { BankReads, type BankRead, type Range } from './bank-reads';

export interface TagDataOptions extends Range {
  /** A tag that is read again after this long is on a new visit. */
  lostAfter: number;
  /** Each attempt ends here, with its failure if it has one. */
  tried?(error?: CaenError): void;
}

interface Visit {
  key: string;
  tag: TagRead;
  seenAt: number;
  keepUntil: number;
  /** Between its `arrived` and its `left`. */
  present: boolean;
  /** How many waiting lists have it. */
  lists: number;
  /** Whether the first attempt is over. Only that one is waited for. */
  tried: boolean;
  result?: BankRead;
  failures: number;
  /** When to read it next. It is Infinity while an attempt waits or runs, and after one has worked. */
  dueAt: number;
  held: (() => void)[];
}

/** Enough for the Reader to run them in one pause of a stream, and few enough for other commands to get through. */
const AT_ONCE = 8;
export const MAX_HELD = 50_000;
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [500, 30_000];
const SWEEP_MS = 500;

/** Whether time alone can end the visit. */
const isFree = ({ present, lists }: Visit) => !present && lists === 0;

export class TagData {
  private readonly reads: BankReads;
  private readonly keys = new TagKeys();
  private readonly visits = new Map<string, Visit>();
  private readonly tagsWithEpc = new Map<string, number>();
  /** First attempts go ahead of later ones, so that tags which fail hold no others up. */
  private readonly queues = [new Set<Visit>(), new Set<Visit>()] as const;
  /** For each list that waits, its tags that have not been tried. */
  private readonly lists = new Map<() => void, Set<Visit>>();
  private readonly closing = new AbortController();
  private readonly timer = setInterval(() => this.sweep(), SWEEP_MS).unref();
  private running = 0;
  private held = 0;
  /** The time that these reads have taken. No tag can be seen in it, so it does not count as absence. */
  private busy = 0;

  constructor(
    private readonly reader: ReaderCore,
    private readonly options: TagDataOptions,
  ) {
    this.reads = new BankReads(options);
  }

  /** For every read. `keepFor` is how much later a list may still ask for this tag. */
  seen(read: TagRead, keepFor = 0): void {
    const clock = now() - this.busy;
    let visit = this.visitOf(read);
    if (visit?.tried && isFree(visit) && clock - visit.seenAt > this.options.lostAfter) {
      this.end(visit);
      visit = undefined;
    }
    visit ??= this.begin(read);
    if (!visit) return;
    visit.seenAt = clock;
    visit.keepUntil = clock + this.options.lostAfter + keepFor;
    visit.tag.source = read.source;
    if (read.tid) visit.tag.tid = read.tid;
    if (visit.result && this.dataOf(visit) === null) Object.assign(visit, { result: undefined, dueAt: 0 });
    if (visit.dueAt > now()) return;
    visit.dueAt = Infinity;
    this.queues[visit.tried ? 1 : 0].add(visit);
    this.pump();
  }

  /** Sets the `data` of a read or an event, and then calls `deliver`: at once, or when its tag has been tried. */
  add(read: TagRead, deliver: () => void): void {
    const visit = this.visitOf(read);
    const release = () => {
      read.data = this.dataOf(visit);
      deliver();
    };
    if (!visit) return release();
    if (read.event === 'arrived') visit.present = true;
    if (read.event === 'left') this.end(visit);
    else if (this.held >= MAX_HELD) this.release(visit);
    else if (!visit.tried) {
      this.held++;
      return void visit.held.push(release);
    }
    release();
  }

  /** Sets `data` to what is known now. */
  stamp(list: TagRead[]): void {
    for (const tag of list) tag.data = this.dataOf(this.visitOf(tag));
  }

  /** Stamps the list and calls `done` when all its tags have been tried. Gives the function that ends the wait sooner. */
  whenTried(list: TagRead[], done: () => void): () => void {
    const visits = list.flatMap((tag) => this.visitOf(tag) ?? []);
    for (const visit of visits) visit.lists++;
    const finish = () => {
      if (!this.lists.delete(finish)) return;
      for (const visit of visits) visit.lists--;
      this.stamp(list);
      done();
    };
    const untried = visits.filter(({ tried }) => !tried);
    this.lists.set(finish, new Set(untried));
    if (untried.length === 0) finish();
    return finish;
  }

  /** Ends every visit. What waits is delivered as it is. */
  forget(): void {
    for (const finish of this.lists.keys()) finish();
    for (const visit of this.visits.values()) this.end(visit);
  }

  close(): void {
    clearInterval(this.timer);
    this.closing.abort();
    this.forget();
  }

  private visitOf(read: TagRead): Visit | undefined {
    const key = this.keys.admit(read);
    const visit = key === undefined ? undefined : this.visits.get(key);
    if (key !== undefined && !visit) this.keys.release(key);
    return visit;
  }

  private begin(read: TagRead): Visit | undefined {
    const key = this.visits.size < MAX_TAGS && !this.closing.signal.aborted ? this.keys.admit(read) : undefined;
    if (key === undefined) return undefined;
    const state = { seenAt: 0, keepUntil: 0, present: false, lists: 0, tried: false, failures: 0, dueAt: 0, held: [] };
    this.visits.set(key, { key, tag: { ...read }, ...state });
    this.tagsWithEpc.set(read.epc, (this.tagsWithEpc.get(read.epc) ?? 0) + 1);
    return this.visits.get(key);
  }

  private end(visit: Visit): void {
    this.settle(visit);
    // What was delivered just now may have ended it already.
    if (this.visits.get(visit.key) !== visit) return;
    for (const queue of this.queues) queue.delete(visit);
    this.visits.delete(visit.key);
    this.keys.release(visit.key);
    const others = this.tagsWithEpc.get(visit.tag.epc)! - 1;
    if (others > 0) this.tagsWithEpc.set(visit.tag.epc, others);
    else this.tagsWithEpc.delete(visit.tag.epc);
  }

  private dataOf(visit?: Visit): string | null {
    if (!visit?.result) return null;
    return visit.result.byEpc && this.hasTwin(visit) ? null : visit.result.data;
  }

  private hasTwin({ tag }: Visit): boolean {
    return (this.tagsWithEpc.get(tag.epc) ?? 0) > 1;
  }

  private release(visit: Visit): void {
    this.held -= visit.held.length;
    for (const step of visit.held.splice(0)) this.reader.guarded(step);
  }

  /** Nothing waits for this tag any longer. */
  private settle(visit: Visit): void {
    visit.tried = true;
    this.release(visit);
    for (const [finish, untried] of this.lists)
      if (untried.delete(visit) && untried.size === 0) this.reader.guarded(finish);
  }

  private pump(): void {
    for (const queue of this.queues) {
      for (const visit of queue) {
        if (this.running === AT_ONCE) return;
        queue.delete(visit);
        this.running++;
        void this.attempt(visit).finally(() => {
          this.running--;
          this.pump();
        });
      }
    }
  }

  private async attempt(visit: Visit): Promise<void> {
    const { signal } = this.closing;
    let failure: CaenError | undefined;
    try {
      const result = await this.reader.exclusive(
        (line) => {
          const started = now();
          return this.reads.read(line, visit.tag).finally(() => (this.busy += now() - started));
        },
        { signal },
      );
      if (!result.byEpc || !this.hasTwin(visit)) visit.result = result;
    } catch (error) {
      failure = error as CaenError;
    }
    if (signal.aborted) return;
    if (!visit.result) visit.dueAt = now() + Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** visit.failures++);
    this.settle(visit);
    // Each of the others would wait as long again for a reader that is not there.
    if (hasCode(failure, 'NOT_CONNECTED')) for (const other of this.queues[0]) this.settle(other);
    this.reader.guarded(() => this.options.tried?.(failure));
  }

  private sweep(): void {
    const clock = now() - this.busy;
    for (const visit of this.visits.values()) {
      if (isFree(visit) && clock > visit.keepUntil) this.end(visit);
    }
  }
}
