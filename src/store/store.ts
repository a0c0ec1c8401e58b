// One folder's store. All work takes its turn in one queue, so whatever is read has every write asked for before it.
import type { CaenError } from '../errors';
import { Database, type Edit } from './database';
import { explain } from './failure';
import { readParts, type Parts } from './folder';

export interface Pace {
  /** How long a change that can wait does wait. */
  lazyMs: number;
  /** How often a store that has failed is tried again. */
  retryMs: number;
  /** How long it stays open with no user, so that no other Node-RED takes it during a deploy. */
  lingerMs: number;
}

type Work<T> = (database: Database) => T | Promise<T>;

export interface User {
  /** Writes the changes that could wait. */
  flush(): void;
  recovered(): void;
}

export class Store {
  /** The name of the flows that run now. It is noted beside each part that they write. */
  flows = '';
  /** Gets what belongs in the log, though it is no failure. */
  tell: (news: string) => void = () => undefined;
  private readonly pace: Pace;
  private readonly users = new Set<User>();
  private database?: Database;
  private knownWrites = 0;
  private fault?: CaenError;
  private queue: Promise<unknown> = Promise.resolve();
  /** The write at the end of the queue, while more edits may still join it. */
  private group?: { edits: Edit[][]; written: Promise<void> };
  private readonly timers: Partial<Record<keyof Pace, NodeJS.Timeout>> = {};

  constructor(
    readonly folder: string,
    pace?: Partial<Pace>,
  ) {
    this.pace = { lazyMs: 5000, retryMs: 5000, lingerMs: 10_000, ...pace };
  }

  join(user: User): void {
    this.users.add(user);
  }

  leave(user: User): void {
    this.users.delete(user);
    this.closeWhenUnused();
  }

  /** A part that was never written is empty, and saying so takes neither LevelDB nor a sound store. */
  read<T>(part: string, look: Work<T>): Promise<T | undefined> {
    return this.inTurn(async () => (part in (await this.listed()) ? this.using(look) : undefined));
  }

  /** Writes that are asked for while the disk is busy, or in one go, become one write. */
  write(edits: Edit[]): Promise<void> {
    if (!this.group) {
      const all: Edit[][] = [];
      const written = this.inTurn(async () => {
        if (this.group?.edits === all) this.group = undefined;
        const parts = await this.listed();
        const needed = all.flat();
        if (!needed.some(({ part, text }) => text !== undefined || part in parts)) return;
        await this.using((database) => database.write(needed, this.flows));
      });
      this.group = { edits: all, written };
    }
    this.group.edits.push(edits);
    return this.group.written;
  }

  /** Nothing else is read or written until the work has ended. */
  alone<T>(work: Work<T>): Promise<T> {
    return this.inTurn(() => this.using(work));
  }

  parts(): Promise<Parts> {
    return this.inTurn(() => this.listed());
  }

  /** One timer serves all users, so together they cause one write. */
  flushLater(): void {
    this.after('lazyMs', () => this.users.forEach((user) => user.flush()));
  }

  /** Lets go of the folder once the queue is empty. The next use opens it again. */
  close(): Promise<void> {
    return this.inTurn(async () => {
      await this.drop();
      if (this.users.size > 0) return;
      this.knownWrites = 0;
      this.fault = undefined;
    });
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    this.group = undefined;
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async listed(): Promise<Parts> {
    if (this.database) return this.database.parts;
    const parts = await readParts(this.folder).catch(() => null);
    if (parts === undefined && this.knownWrites === 0) return {};
    // Opening it gives the proper error, or mends it where the user has asked for a salvage.
    return parts ?? this.using((database) => database.parts);
  }

  private async using<T>(work: Work<T>): Promise<T> {
    try {
      if (this.fault) throw this.fault;
      this.database ??= await Database.open(this.folder, this.knownWrites, this.tell);
      return await work(this.database);
    } catch (error) {
      // After a failed write LevelDB's log may end in half a record, and what is added behind that would be lost.
      await this.drop();
      this.after('retryMs', () => this.retry());
      throw (this.fault = explain(this.folder, error));
    } finally {
      this.closeWhenUnused();
    }
  }

  private retry(): void {
    if (!this.fault || this.users.size === 0) return void (this.fault = undefined);
    const tried = this.inTurn(() => {
      this.fault = undefined;
      // A full disk may open well, so only a write shows that the fault has gone.
      return this.using((database) => database.write([], this.flows));
    });
    tried.then(
      () => this.users.forEach((user) => user.recovered()),
      () => undefined,
    );
  }

  private async drop(): Promise<void> {
    const { database } = this;
    this.database = undefined;
    if (database) this.knownWrites = database.writes;
    await database?.close().catch(() => undefined);
  }

  private closeWhenUnused(): void {
    if (this.users.size > 0) return;
    this.timers.lingerMs?.refresh();
    this.after('lingerMs', () => this.users.size === 0 && void this.close());
  }

  private after(wait: keyof Pace, action: () => unknown): void {
    this.timers[wait] ??= setTimeout(() => {
      this.timers[wait] = undefined;
      action();
    }, this.pace[wait]).unref();
  }
}
