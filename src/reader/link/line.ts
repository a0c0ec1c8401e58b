// What a job may do while it has the reader to itself. It is a link, and what has been learnt of the reader over it.
import { isRefusal } from '../../errors';
import { prepare, type Request } from '../../protocol/codec';
import type { Args, CommandName, Result } from '../../protocol/commands';
import type { TagRecord } from '../../protocol/records';
import { partFlags, type InventoryOptions } from '../inventory';
import { Inventories } from '../radio/inventories';
import { Refusals } from '../radio/refusals';
import { Sources, type Borrowed, type SourceInfo, type TrialValues } from '../radio/sources';
import type { Link, SendOptions } from './link';
import type { Tap } from './port';

export interface StreamTrial {
  /** `manual` began with result code 0. */
  shape: 'sdk' | 'manual';
  records: TagRecord[];
  /** The result code at its end, if there was one. */
  result?: number;
}

export interface Line {
  /** What this model has been found to refuse. */
  readonly refusals: Refusals;
  command<Name extends CommandName>(name: Name, args?: Args<Name>): Promise<Result<Name>>;
  send<Name extends CommandName>(request: Request<Name>): Promise<Result<Name>>;
  /** A command that only puts the reader into a state, so that it can be sent again after a failure. */
  set<Name extends CommandName>(name: Name, args: Args<Name>): Promise<Result<Name>>;
  /** One inventory round, in a form that this model takes. Tags with an empty EPC are in it too. */
  round(options: InventoryOptions): Promise<TagRecord[]>;
  /** Wakes the tags that earlier rounds have put to sleep. Gives false where the model cannot. */
  resetSession(source: string): Promise<boolean>;
  sourceInfo(source: string): Promise<SourceInfo>;
  /** The reader has restarted, so what was known of its sources no longer holds. */
  forget(): void;
  /** Sets values of a source for the time of `work`, which is told those that could not be read or set. */
  trying<T>(source: string, values: TrialValues, work: (missed: string[]) => Promise<T>): Promise<T>;
  /** Sends the request once, exactly as it is given, and nothing before it. */
  raw<Name extends CommandName>(request: Request<Name>, patience?: number): Promise<Result<Name>>;
  /** Sends the stop byte to a reader that is in no stream. */
  tryAbort(): Promise<void>;
  /** Gives the function that ends the tap. */
  tap(listener: Tap): () => void;
  /** Runs a continuous inventory exactly as it is given, for `ms`. */
  tryStream(request: Request<'InventoryTag'>, ms: number): Promise<StreamTrial>;
}

export interface LineContext {
  borrowed: Borrowed;
  /** A job is sending a command that may change something. */
  changing(request: Request): void;
  /** Each text is passed on once only. */
  notice(text: string): void;
}

const CHANGES = /^(Set|AddReadPoint|RemoveReadPoint)/;

export class ReaderLine implements Line {
  readonly refusals = new Refusals();
  readonly sources: Sources;
  readonly inventories: Inventories;

  constructor(
    readonly link: Link,
    model: string,
    private readonly context: LineContext,
  ) {
    this.sources = new Sources(link, model, this.refusals, context.borrowed);
    this.inventories = new Inventories(this, (text) => context.notice(text));
  }

  command<Name extends CommandName>(name: Name, args?: Args<Name>): Promise<Result<Name>> {
    return this.send(prepare(name, args));
  }

  set<Name extends CommandName>(name: Name, args: Args<Name>): Promise<Result<Name>> {
    return this.send(prepare(name, args), { repeatable: true });
  }

  send<Name extends CommandName>(request: Request<Name>, options?: SendOptions): Promise<Result<Name>> {
    this.note(request);
    return request.values.source === undefined ? this.link.send(request, options) : this.sendToSource(request, options);
  }

  round(options: InventoryOptions): Promise<TagRecord[]> {
    return this.inventories.round({ options, flags: partFlags(options) });
  }

  async resetSession(source: string): Promise<boolean> {
    if (this.refusals.has('ResetSession')) return false;
    try {
      await this.set('ResetSession_EPC_C1G2', { source });
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.refusals.addIfUnsupported('ResetSession', error);
      return false;
    }
  }

  sourceInfo(source: string): Promise<SourceInfo> {
    return this.sources.info(source);
  }

  trying<T>(source: string, values: TrialValues, work: (missed: string[]) => Promise<T>): Promise<T> {
    return this.sources.trying(source, values, work);
  }

  raw<Name extends CommandName>(request: Request<Name>, patience?: number): Promise<Result<Name>> {
    this.note(request);
    return this.link.send(request, { patience, once: true });
  }

  tryAbort(): Promise<void> {
    return this.link.abort();
  }

  tap(listener: Tap): () => void {
    return this.link.tap(listener);
  }

  forget(): void {
    this.sources.forget();
  }

  async tryStream(request: Request<'InventoryTag'>, ms: number): Promise<StreamTrial> {
    const trial: StreamTrial = { shape: 'sdk', records: [] };
    const sink = { record: (record: TagRecord) => trial.records.push(record) };
    const { last } = await this.link.stream(request, sink, ({ openedAt = Infinity, acknowledged }) => {
      if (acknowledged) trial.shape = 'manual';
      return openedAt + ms;
    });
    return { ...trial, result: typeof last === 'object' ? last.result : last };
  }

  private note(request: Request): void {
    if (!CHANGES.test(request.name)) return;
    if (request.values.source !== undefined) this.sources.changing(request);
    this.context.changing(request);
  }

  private async sendToSource<Name extends CommandName>(request: Request<Name>, options?: SendOptions) {
    await this.sources.before(request);
    if (request.name !== 'InventoryTag') return this.link.send(request, options);
    return (await this.inventories.send(request as Request<'InventoryTag'>)) as Result<Name>;
  }
}
