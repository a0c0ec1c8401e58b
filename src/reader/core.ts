// What every feature of a Reader stands on: the connection, the queue, the streams and the events.
import { EventEmitter } from 'node:events';
import { CaenError, messageOf, named } from '../errors';
import { ALL_PARTS } from '../protocol/attributes';
import { isIrreversible, prepare } from '../protocol/codec';
import { commandName, type Args, type CommandName, type Result } from '../protocol/commands';
import { check } from '../input';
import type { TagRecord } from '../protocol/records';
import type { TagRead } from '../tracking/read';
import { now } from '../time';
import type { Transport } from '../transport/transport';
import { Connection, type State } from './link/connection';
import { Counters } from './counters';
import type { ReaderInfo } from './link/handshake';
import { assertOneRound, inventoryRequest, partFlags, toRead, type InventoryOptions } from './inventory';
import type { Line } from './link/link';
import { JobQueue, withdrawn, type JobOptions } from './link/queue';
import { applyRadioSettings } from './radio-settings';
import { checkReaderOptions, type ReaderOptions } from './reader-options';
import { Streams, type StreamOptions, type Subscription } from './streams/streams';

export interface ReaderEvents {
  state: [state: State];
  /** The reader has its settings, and has forgotten all else: after each connect, and after a restart. */
  ready: [];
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
  readonly farewells = new Set<(line: Line) => Promise<void>>();
  private readonly queue: JobQueue;
  private readonly streams: Streams;
  private readonly connection: Connection;
  private lending = false;
  /** The host's clock when the chunk at hand came. */
  private time = 0;
  private tapped = false;

  constructor(options: ReaderOptions) {
    super();
    this.setMaxListeners(0);
    const { name, radio, queueLimit, ...link } = checkReaderOptions(options);
    this.name = name;
    this.timeout = link.timeout;
    this.transport = link.transport;
    this.queue = new JobQueue(queueLimit, link.timeout, () =>
      this.state === 'connected'
        ? undefined
        : (this.error?.message ?? `It is still connecting. ${link.transport.advice}`),
    );
    this.streams = new Streams(() => this.connection.link?.bell.ring());
    this.connection = new Connection({
      ...link,
      counters: this.counters,
      queue: this.queue,
      streams: this.streams,
      watchPower: link.transport.kind === 'serial' && radio.power !== undefined,
      heard: () => {
        this.time = Date.now();
        this.tapped = this.listenerCount('read') > 0;
      },
      record: (record, source) => this.count(record, source),
      setUp: (line) => applyRadioSettings(line, radio, (text) => this.warn(text)),
      restored: () => this.guarded(() => this.emit('ready')),
      changed: (state) =>
        this.guarded(() => {
          this.emit('state', state);
          if (state === 'connected') this.emit('ready');
        }),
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
    const wire = this.connection.link?.wire;
    return { local: wire?.localAddress, remote: wire?.remoteAddress };
  }

  get stats(): Stats {
    return { ...this.counters, queueDepth: this.queue.depth, listeningShare: this.streams.listeningShare };
  }

  get streaming(): boolean {
    return this.streams.channels.length > 0;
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

  /** Takes under 2 s, whatever the reader does. Streams that were not stopped resume at the next `open`. */
  close(): Promise<void> {
    this.lending = false;
    return this.stop('closed');
  }

  private stop(state: 'closed' | 'suspended'): Promise<void> {
    const farewells = [...this.farewells];
    this.queue.rejectAll(withdrawn());
    return this.connection.stop(state, async (line) => {
      for (const farewell of farewells) await farewell(line).catch(() => undefined);
    });
  }

  /** Runs commands with no other command and no stream between them. */
  async exclusive<T>(work: (line: Line) => Promise<T>, options?: JobOptions): Promise<T> {
    try {
      if (this.lending || this.state === 'closed') {
        const cause = this.lending ? 'It was told to disconnect. Send the action "connect"' : 'It is closed. Open it';
        throw new CaenError('NOT_CONNECTED', `Nothing was sent. ${cause} first.`);
      }
      const result = this.queue.add(work, options);
      this.connection.link?.bell.ring();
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

  /** One round. A tag can be in it more than once. `listened` is told how long the reader took over it. */
  inventory(options: InventoryOptions & JobOptions = {}, listened?: (ms: number) => void): Promise<TagRead[]> {
    return this.planned(() => {
      const flags = partFlags(options);
      const request = inventoryRequest(options, flags);
      const source = request.values.source as string;
      return async (line) => {
        const started = now();
        const records = (await line.send(request)).filter((record) => record.id !== '');
        listened?.(now() - started);
        return records.map((record) => {
          this.count(record, source);
          return toRead(record, flags, this.name, source, this.time);
        });
      };
    }, options);
  }

  /** A continuous inventory. It pauses for commands and resumes after outages, until it is stopped. */
  stream(
    options: StreamOptions,
    onRead: (read: TagRead) => void,
    onRefusal?: (error?: CaenError) => void,
  ): Subscription {
    const flags = partFlags(options);
    return this.streams.subscribe(options, {
      record: (record, source) => {
        try {
          onRead(toRead(record, flags, this.name, source, this.time));
        } catch (error) {
          this.warn(`A handler of reads failed: ${messageOf(error)}`);
        }
      },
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

  private count(record: TagRecord, source: string): void {
    this.counters.reads++;
    if (this.tapped) this.guarded(() => this.emit('read', toRead(record, ALL_PARTS, this.name, source, this.time)));
  }
}
