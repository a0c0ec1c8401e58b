// A named part of the store, as one user sees it: keys of text, and values that JSON can hold.
import type { CaenError } from '../errors';
import type { Database, Edit, Range } from './database';
import type { Store, User } from './store';

/** As a change, it empties the part. The changes behind it in the same write then fill it again. */
export const CLEAR = Symbol('clear');

/** A value of undefined deletes the key. A Map is a list of such changes. */
export type Change<T> = readonly [key: string, value: T | undefined] | typeof CLEAR;

/** Called with no error once the store works again. `unheard` means that no caller gets this error as a rejection. */
export type OnFault = (error?: CaenError, unheard?: boolean) => void;

/** The most calls of `keep` that are written and announced in one go. docs/architecture.md says why, under Memory. */
const MAX_KEPT = 1000;

export class Part<T> implements User {
  private readonly lazy = new Map<string, () => T | undefined>();
  /** What `keep` has not yet got onto the disk, oldest first. */
  private backlog: { edits: Edit[]; announce?: () => void }[] = [];
  /** How many entries at the head of the backlog the store has been given. */
  private given = 0;
  private keeping?: Promise<void>;
  private restoreAgain?: () => void;
  private fault?: { reported?: string };
  private closed = false;

  constructor(
    private readonly store: Store,
    readonly name: string,
    private readonly onFault: OnFault = () => undefined,
  ) {
    store.join(this);
  }

  async get(key: string): Promise<T | undefined> {
    return (await this.watched(this.inOrder().read(this.name, (database) => database.get(this.name, key)))) as T;
  }

  /** In the order of the keys. */
  read(range?: Range): Promise<[string, T][]> {
    return this.watched(this.entries(range));
  }

  /**
   * Hands all that the part holds to `use`, once. If the store fails, that happens when it works again.
   * The function that it returns gives undefined after that, and before it a promise, which rejects during a fault.
   */
  restore(use: (entries: [string, T][]) => void, range?: Range): () => Promise<void> | undefined {
    let restoring: Promise<void> | undefined;
    const attempt = () => {
      this.restoreAgain = undefined;
      const read = this.watched(this.entries(range), true);
      read.catch(() => (this.restoreAgain = attempt));
      restoring = read.then((entries) => {
        if (!this.closed) use(entries);
        restoring = undefined;
      });
      restoring.catch(() => undefined);
    };
    attempt();
    return () => restoring;
  }

  /** Resolves once all the changes are on the disk. If it rejects, the disk has all of them or none. */
  write(changes: Iterable<Change<T>>): Promise<void> {
    return this.watched(this.inOrder().write(this.editsOf(changes)));
  }

  /** Changes one value with nothing in between, whoever else uses the part. Gives the new value, once it is on disk. */
  async update<New extends T>(key: string, change: (old: T | undefined) => New): Promise<New> {
    const outcome = await this.watched(
      this.inOrder().alone(async (database) => {
        const old = database.get(this.name, key) as T | undefined;
        let value: New;
        try {
          value = change(old);
        } catch (refusal) {
          return { refusal };
        }
        await database.write(this.editsOf([[key, value]]), this.store.flows);
        return { value };
      }),
    );
    if ('refusal' in outcome) throw outcome.refusal;
    return outcome.value;
  }

  /**
   * For reads and writes that depend on each other: nothing else uses the store until `work` has ended, and whatever
   * it throws counts as a fault of the store. Without `create`, a part that was never written gives undefined.
   */
  transact<Result>(
    work: (database: Database, write: (edits: Edit[]) => Promise<void>) => Promise<Result>,
    { create = false, unheard = false } = {},
  ): Promise<Result | undefined> {
    const store = this.inOrder();
    const run = (database: Database) => work(database, (edits) => database.write(edits, store.flows));
    return this.watched(create ? store.alone(run) : store.read(this.name, run), unheard);
  }

  /** Writes the changes, and then calls `announce`, in the order of the calls. Through a fault, both wait. */
  keep(changes: Iterable<Change<T>>, announce?: () => void): void {
    this.backlog.push({ edits: this.editsOf(changes), announce });
    if (!this.fault) this.keepBacklog();
  }

  /** How many calls of `keep` wait for the disk. */
  get behind(): number {
    return this.backlog.length;
  }

  /** For a change that a kill may lose. `value` is called at the write, some seconds from now or at the close. */
  later(key: string, value: () => T | undefined): void {
    this.lazy.set(key, value);
    // A closing node may save 100,000 keys in one go, and they make one write.
    if (this.closed) queueMicrotask(() => this.flush());
    else this.store.flushLater();
  }

  flush(): void {
    if (this.lazy.size > 0 && !this.fault) this.keep([...this.lazy].map(([key, value]) => [key, value()]));
  }

  recovered(): void {
    if (!this.fault) return;
    this.fault = undefined;
    this.onFault();
    this.restoreAgain?.();
    this.keepBacklog();
    if (this.lazy.size > 0) this.store.flushLater();
  }

  /** Writes what waits. What a fault holds back is given up: it was never announced. */
  async close(): Promise<void> {
    this.closed = true;
    this.flush();
    // Without waiting for the write under way, so that the next user's first read comes behind all of it.
    if (!this.fault) this.keepBacklog();
    this.store.leave(this);
    await this.keeping;
  }

  /** The store, once it has been given the backlog, so that the next call cannot overtake that. */
  private inOrder(): Store {
    this.keepBacklog(true);
    return this.store;
  }

  /** One write at a time, with what has come meanwhile. */
  private keepBacklog(atOnce = this.closed): void {
    if (this.given === this.backlog.length || (this.given > 0 && !atOnce)) return;
    const entries = this.backlog.slice(this.given, atOnce ? undefined : MAX_KEPT);
    this.given += entries.length;
    this.keeping = this.watched(this.store.write(entries.flatMap(({ edits }) => edits)), true).then(
      () => {
        this.backlog = this.backlog.slice(entries.length);
        this.given -= entries.length;
        if (!this.fault) this.keepBacklog();
        for (const { announce } of entries) announce?.();
      },
      () => void (this.given = 0),
    );
  }

  private async entries(range?: Range): Promise<[string, T][]> {
    return ((await this.inOrder().read(this.name, (database) => database.read(this.name, range))) ?? []) as [
      string,
      T,
    ][];
  }

  private editsOf(changes: Iterable<Change<T>>): Edit[] {
    return Array.from(changes, (change) => {
      if (change === CLEAR) {
        this.lazy.clear();
        return { part: this.name };
      }
      this.lazy.delete(change[0]);
      return { part: this.name, key: change[0], text: JSON.stringify(change[1]) };
    });
  }

  private async watched<Result>(work: Promise<Result>, unheard = false): Promise<Result> {
    try {
      return await work;
    } catch (thrown) {
      const error = thrown as CaenError;
      const fault = (this.fault ??= {});
      this.onFault(error, unheard && fault.reported !== error.message);
      if (unheard) fault.reported = error.message;
      throw error;
    }
  }
}
