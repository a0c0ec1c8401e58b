// Keeps a reader's notifications coming: the listener, and the channel that points at it.
import { CLOSING } from '../../closing';
import { CaenError, hasCode, invalid, named } from '../../errors';
import { check, ipv4 } from '../../input';
import { ALL_PARTS } from '../../protocol/attributes';
import { sourceName } from '../../protocol/names';
import type { TagRead } from '../../tracking/read';
import { within } from '../../time';
import type { ReaderCore } from '../core';
import { toRead } from '../inventory';
import { NOTIFICATION_DEFAULTS } from '../limits';
import type { Task } from '../link/background';
import type { Line } from '../link/line';
import { createChannel, hasChannel, noChannels, removeChannel, type ChannelOptions } from './channel';
import { plainAddress } from './listener';
import { ReportPort } from './report-port';

export interface NotificationOptions extends Partial<ChannelOptions> {
  /** The local address of the command connection, unless given. */
  listenHost?: string;
  /** Any free port, unless given. */
  listenPort?: number;
  /** What the reader should dial, where that is not what is listened on: behind NAT, or in a container. */
  advertiseHost?: string;
  /** Addresses to take connections from beside the reader's own, or `['*']` for all. */
  allowFrom?: string[];
  /** With false it only listens. */
  setup?: boolean;
  idleTimeout?: number;
}

/** The first and the longest wait after a failure. */
const RETRY_MS = [500, 10_000] as const;
const EVERYWHERE = ['0.0.0.0', '::'];

/**
 * - `absent`: the reader has nothing of this channel that is known of.
 * - `stale`: it may have a part of it, or one that no longer works. It must be set up anew.
 * - `doubted`: a channel was closed, most likely the one that this one replaced. It must be checked.
 * - `working`: it is set up.
 */
type ChannelState = 'absent' | 'stale' | 'doubted' | 'working';

export class Notifications {
  private readonly channel: ChannelOptions;
  private readonly port: ReportPort;
  private readonly task: Task;
  private state: ChannelState = 'absent';
  /** The reader may still send the closing message of a channel that was replaced. */
  private replaced = false;
  private removed?: (nothing: undefined) => void;
  private reported?: string;
  private closed = false;

  /** `onState` gets the port once reports can come, or the error that keeps them away. It goes on trying. */
  constructor(
    private readonly reader: ReaderCore,
    private readonly options: NotificationOptions,
    onRead: (read: TagRead) => void,
    private readonly onState: (state: number | CaenError) => void,
  ) {
    if (reader.transport.kind === 'serial') throw noChannels('A reader on a serial port cannot send notifications.');
    if (options.setup === false && !options.listenPort)
      throw invalid('listenPort is missing. Give the port that the reader dials.');
    this.channel = {
      ...options,
      owner: options.owner ?? String(options.listenPort),
      source: check('source', sourceName, options.source ?? 'Source_0'),
      readInterval: options.readInterval ?? NOTIFICATION_DEFAULTS.readInterval,
      notifyInterval: options.notifyInterval ?? NOTIFICATION_DEFAULTS.notifyInterval,
    };
    this.port = new ReportPort(reader, options, RETRY_MS, {
      listening: (port) => (options.setup === false ? this.report(port) : this.renew(0)),
      failed: (error) => this.report(error),
      channelEnded: (how) => this.channelEnded(how),
      record: (record) => {
        if (this.closed) return;
        reader.counters.reads++;
        const read = () => toRead(record, ALL_PARTS, reader.name, this.channel.source, Date.now());
        reader.guarded(() => onRead(read()));
        if (reader.listenerCount('read') > 0) reader.guarded(() => reader.emit('read', read()));
      },
    });
    this.task = reader.background.add({
      urgency: 'command',
      retry: RETRY_MS,
      run: (line) => this.setUp(line),
      report: (error) => error && this.report(error),
    });
    reader.on('ready', this.port.open).farewells.add(this.remove);
    this.port.open();
  }

  /** Removes the channel from the reader, if it answers in time. */
  async close(): Promise<void> {
    const { reader } = this;
    this.closed = true;
    this.task.cancel();
    reader.off('ready', this.port.open);
    if (reader.state === 'connected' && this.state !== 'absent') {
      const over = new AbortController();
      const removed = reader.background.once(this.remove, over.signal, 'now');
      // If the reader closes meanwhile, its farewells do the removing.
      await within(CLOSING.link, Promise.race([removed, new Promise((resolve) => (this.removed = resolve))]));
      over.abort();
    }
    reader.farewells.delete(this.remove);
    await this.port.close();
  }

  private readonly remove = async (line: Line) => {
    if (this.state !== 'absent') await removeChannel(line, this.channel.owner, [this.channel.source]);
    this.state = 'absent';
    this.removed?.(undefined);
  };

  private renew(ms: number): void {
    if (this.state !== 'absent') this.state = 'stale';
    this.task.runIn(ms);
  }

  private channelEnded(how: 'closed' | 'idle'): void {
    if (this.options.setup === false) return;
    if (how === 'idle' || !this.replaced) return this.renew(RETRY_MS[0]);
    // To set it up again would close this one in turn, and so on without end.
    this.replaced = false;
    if (this.state === 'working') this.state = 'doubted';
    this.task.runIn(RETRY_MS[0]);
  }

  private async setUp(line: Line): Promise<void> {
    const { reader, options, channel } = this;
    const listening = this.port.address;
    if (this.state === 'doubted' && (await hasChannel(line, channel))) this.state = 'working';
    if (!listening || this.state === 'working' || this.closed) return;
    const local = EVERYWHERE.includes(listening.host) ? plainAddress(reader.addresses.local ?? '') : listening.host;
    const host = check('The address that the reader dials', ipv4, options.advertiseHost ?? local);
    const events = { warn: (text: string) => reader.warn(text), removing: () => (this.replaced = true) };
    this.state = 'stale';
    try {
      await createChannel(line, channel, { host, port: listening.port }, events);
    } catch (error) {
      // A model does not gain channels by being asked again.
      if (!hasCode(error, 'UNSUPPORTED')) throw error;
      return this.report(named(reader.name, error));
    }
    this.state = 'working';
    this.report(listening.port);
  }

  private report(state: number | CaenError): void {
    const summary = state instanceof CaenError ? state.code : String(state);
    if (this.closed || summary === this.reported) return;
    this.reported = summary;
    this.reader.guarded(() => this.onState(state));
  }
}
