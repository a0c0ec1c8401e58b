// What every feature of a Reader stands on: the connection, the queue, the streams and the events.
import { EventEmitter } from 'node:events';
import { CLOSING } from '../closing';
import { CaenError, messageOf, named } from '../errors';
import { isIrreversible, prepare } from '../protocol/codec';
import { commandName, type Args, type CommandName, type Result } from '../protocol/commands';
import { sourceName } from '../protocol/names';
import { check } from '../input';
import type { TagRead } from '../tracking/read';
import { Bell } from '../time';
import type { Transport } from '../transport/transport';
import { Connection, type Farewell, type State } from './link/connection';
import { Counters } from './counters';
import type { ReaderInfo } from './link/handshake';
import { assertOneRound, partFlags, type InventoryOptions } from './inventory';
import { Pins } from './gpio/pins';
import { Pulses } from './gpio/pulses';
import { Background } from './link/background';
import type { Line } from './link/line';
import { JobQueue, withdrawn, type JobOptions } from './link/queue';
import { Keeper } from './radio/keeper';
import { SourceInfos } from './radio/source-infos';
import type { SourceInfo } from './radio/sources';
import { checkChanges, type RadioSettings } from './radio-settings';
import { checkReaderOptions, type ReaderOptions } from './reader-options';
import { Reads } from './reads';
import { Streams, type StreamOptions, type Subscription } from './streams/streams';

export interface ReaderEvents {
  state: [state: State];
  /** The reader has its settings, and has forgotten all else: after each connect, and after a restart. */
  ready: [];
  /** `configure` has changed settings. */
  configured: [];
  warning: [text: string];
  /** Every read, whoever asked for it. */
  read: [read: TagRead];
}

export interface CommandOptions extends JobOptions {
  allowIrreversible?: boolean;
}

export interface Stats extends Counters {
  queueDepth: number;
  /** From 0 to 1: of the time in which a continuous inventory was wanted, the share in which one ran. */
  listeningShare: number;
}

export const notAllowed = (what: string) =>
  new CaenError(
    'NOT_ALLOWED',
    `${what} cannot be undone or can put the reader out of reach or outside the law, so nothing was sent. ` +
      'If you mean it, tick "Allow irreversible" in the node (allowIrreversible).',
  );

export class ReaderCore extends EventEmitter<ReaderEvents> {
  readonly name: string;
  readonly timeout: number;
  readonly transport: Transport;
  readonly counters = new Counters();
  /** Last commands, which run before the link is closed on purpose. */
  readonly farewells = new Set<Farewell>();
  readonly background: Background;
  readonly pins = new Pins(() => this.keeper.suspectRestart());
  readonly pulses: Pulses = new Pulses(this);
  readonly reads: Reads = new Reads(this);
  private readonly bell = new Bell();
  private readonly streams = new Streams(this.bell.ring);
  private readonly queue: JobQueue;
  private readonly keeper: Keeper;
  private readonly connection: Connection;
  private readonly sourceInfos: SourceInfos;
  private readonly noticed = new Set<string>();
  private lending = false;

  constructor(options: ReaderOptions) {
    super();
    this.setMaxListeners(0);
    const { name, radio, queueLimit, ...link } = checkReaderOptions(options);
    const { bell, counters, streams, pins, reads } = this;
    this.name = name;
    this.timeout = link.timeout;
    this.transport = link.transport;
    this.queue = new JobQueue(queueLimit, link.timeout, () =>
      this.state === 'connected'
        ? undefined
        : (this.error?.message ?? `It is still connecting. ${link.transport.advice}`),
    );
    const background = (this.background = new Background({
      changed: bell.ring,
      named: (error) => named(name, error),
      guarded: (handler) => this.guarded(handler),
    }));
    this.sourceInfos = new SourceInfos(background);
    const warn = (text: string) => this.warn(text);
    const ready = () => {
      this.sourceInfos.forget();
      this.guarded(() => this.emit('ready'));
    };
    const keeper = (this.keeper = new Keeper(radio, { ...link, background, pins, warn, restored: ready }));
    this.connection = new Connection({
      ...link,
      ...{ bell, counters, streams, background, queue: this.queue, borrowed: new Map() },
      heard: (at) => {
        reads.heard();
        streams.heard(at);
      },
      record: (record, source) => reads.count(record, source),
      setUp: (line) => keeper.apply(line),
      suspectRestart: () => keeper.suspectRestart(),
      changing: (request) => {
        if (request.values.source !== undefined) this.sourceInfos.forget();
        keeper.changing(request);
      },
      notice: (text) => {
        if (!this.noticed.has(text)) this.warn(text);
        this.noticed.add(text);
      },
      changed: (state) => {
        if (state === 'connected') this.sourceInfos.forget();
        this.guarded(() => this.emit('state', state));
        if (state === 'connected') ready();
      },
    });
  }

  get state(): State {
    return this.connection.state;
  }

  /** Why it is `disconnected`. */
  get error(): CaenError | undefined {
    return this.connection.error;
  }

  /** As of the last connect. */
  get info(): ReaderInfo | undefined {
    return this.connection.info;
  }

  /** The two ends of the present network connection. */
  get addresses(): { local?: string; remote?: string } {
    return this.connection.addresses;
  }

  /** The settings that are made at each connect. */
  get settings(): RadioSettings {
    return this.keeper.settings;
  }

  get stats(): Stats {
    return { ...this.counters, queueDepth: this.queue.depth, listeningShare: this.streams.listeningShare };
  }

  get streaming(): boolean {
    return this.streams.size > 0;
  }

  /** Starts connecting, and reconnects until `close`. Commands given meanwhile wait, up to the timeout. */
  open(): this {
    this.lending = false;
    this.connection.start();
    return this;
  }

  /** Opens, and waits for the connection, up to the timeout. It goes on trying after a rejection. */
  connect(): Promise<ReaderInfo> {
    return this.open().exclusive(() => Promise.resolve(this.info!));
  }

  /** Gives the link up after what already waits, so that another program can use the reader until `open`. */
  async disconnect(): Promise<void> {
    const waiting = this.state === 'connected' && this.exclusive(() => Promise.resolve()).catch(() => undefined);
    this.lending = true;
    await waiting;
    if (this.lending) await this.stop('suspended');
  }

  /** Takes under 2 s, unless a pulse must still be ended. Streams that were not stopped resume at the next `open`. */
  close(): Promise<void> {
    this.lending = false;
    this.sourceInfos.giveUp();
    return this.stop('closed');
  }

  private async stop(state: 'closed' | 'suspended'): Promise<void> {
    const wasOpen = this.state !== 'closed' && this.state !== 'suspended';
    this.queue.rejectAll(withdrawn());
    const grace = () => (this.pulses.size > 0 ? CLOSING.linkWithPulse : CLOSING.link);
    await this.connection.stop(state, [...this.farewells], grace);
    if (wasOpen) this.pulses.warnOfOpenEnds();
  }

  /** Runs commands with no other command and no stream between them. */
  async exclusive<T>(work: (line: Line) => Promise<T>, options?: JobOptions): Promise<T> {
    try {
      if (this.lending || this.state === 'closed') {
        const cause = this.lending ? 'It was told to disconnect. Send the action "connect"' : 'It is closed. Open it';
        throw new CaenError('NOT_CONNECTED', `Nothing was sent. ${cause} first.`);
      }
      const result = this.queue.add(work, options);
      this.bell.ring();
      return await result;
    } catch (error) {
      throw named(this.name, error);
    }
  }

  /** `plan` checks its input at once, and gives the work to do. So bad input never waits, and sends nothing. */
  protected planned<T>(plan: () => (line: Line) => Promise<T>, options?: JobOptions): Promise<T> {
    try {
      return this.exclusive(plan(), options);
    } catch (error) {
      return Promise.reject(named(this.name, error));
    }
  }

  command<Name extends CommandName>(name: Name, args?: Args<Name>, options?: CommandOptions): Promise<Result<Name>> {
    return this.planned(() => {
      const request = prepare(check('command', commandName, name) as Name, args);
      assertOneRound(request);
      if (isIrreversible(request) && options?.allowIrreversible !== true) throw notAllowed(request.name);
      return (line) => line.send(request);
    }, options);
  }

  /** Changes settings now, and keeps them through reconnects and restarts of the reader. Gives all that are kept. */
  configure(settings: RadioSettings, options?: JobOptions): Promise<RadioSettings> {
    return this.planned(() => {
      const changes = checkChanges(settings);
      return async (line) => {
        await this.keeper.change(line, changes).finally(() => this.guarded(() => this.emit('configured')));
        return this.settings;
      };
    }, options);
  }

  /** What the reader really has for a source. It waits through an outage, and gives `{}` once the Reader is closed. */
  async sourceInfo(source = 'Source_0'): Promise<SourceInfo> {
    const name = check('source', sourceName, source);
    if (this.state === 'closed') return {};
    return this.sourceInfos.get(name);
  }

  /** One round. A tag can be in it more than once. `listened` is told how long the reader took over it. */
  inventory(options: InventoryOptions & JobOptions = {}, listened?: (ms: number) => void): Promise<TagRead[]> {
    return this.planned(() => {
      const round = this.reads.planRound(options);
      return async (line) => {
        const result = await round(line);
        listened?.(result.listened);
        return result.reads;
      };
    }, options);
  }

  /** A continuous inventory. It pauses for commands and resumes after outages, until it is stopped. */
  stream(
    options: StreamOptions,
    onRead: (read: TagRead) => void,
    onRefusal?: (error?: CaenError) => void,
  ): Subscription {
    return this.streams.subscribe(options, {
      record: this.reads.handler(partFlags(options), onRead),
      refused: (error) => {
        if (onRefusal) this.guarded(() => onRefusal(error && named(this.name, error)));
        else if (error) this.warn(error.message);
      },
    });
  }

  warn(text: string): void {
    this.emit('warning', `${this.name}: ${text}`);
  }

  /** A fault in the caller's code must not take the link down. */
  guarded(handler: () => unknown): void {
    try {
      handler();
    } catch (error) {
      this.warn(`A handler failed: ${messageOf(error)}`);
    }
  }
}
