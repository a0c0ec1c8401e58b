// Keeps a reader's notifications coming: the listener, and the channel that points at it.
import { lookup } from 'node:dns/promises';
import { CaenError, hasCode, invalid, named } from '../../errors';
import { check, ipv4 } from '../../input';
import { ALL_PARTS } from '../../protocol/attributes';
import { sourceName } from '../../protocol/names';
import type { TagRead } from '../../tracking/read';
import { within } from '../../time';
import type { ReaderCore } from '../core';
import { toRead } from '../inventory';
import { NOTIFICATION_DEFAULTS } from '../limits';
import type { Line } from '../link/link';
import { createChannel, noChannels, removeChannel, type ChannelOptions } from './channel';
import { NotificationListener, plainAddress } from './listener';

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

const FIRST_RETRY_MS = 500;
const MAX_RETRY_MS = 10_000;
const REMOVE_MS = 1200;
const EVERYWHERE = ['0.0.0.0', '::'];

export class Notifications {
  private readonly channel: ChannelOptions;
  private listener?: NotificationListener;
  private readerAddresses: string[] = [];
  private steps: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private failures = 0;
  private reported?: string;
  private created = false;
  private closed = false;
  private warnedOfStranger = false;

  /** `onState` gets the port once reports can come, or the error that keeps them away. It goes on trying. */
  constructor(
    private readonly reader: ReaderCore,
    private readonly options: NotificationOptions,
    private readonly onRead: (read: TagRead) => void,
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
    reader.on('ready', this.refresh).farewells.add(this.remove);
    this.refresh();
  }

  /** Removes the channel from the reader, if it answers in time. */
  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    this.reader.off('ready', this.refresh);
    const removed = this.reader.state === 'connected' ? this.reader.exclusive(this.remove) : Promise.resolve();
    await within(REMOVE_MS, Promise.allSettled([removed, this.steps]));
    this.reader.farewells.delete(this.remove);
    await this.listener?.close();
  }

  private readonly remove = async (line: Line) => {
    if (!this.created) return;
    await removeChannel(line, this.channel.owner, [this.channel.source]);
    this.created = false;
  };

  private readonly refresh = (): void => {
    clearTimeout(this.timer);
    this.steps = this.steps.then(() => this.establish()).catch((error: unknown) => this.failed(error));
  };

  private refreshLater(): void {
    clearTimeout(this.timer);
    if (!this.closed)
      this.timer = setTimeout(this.refresh, Math.min(MAX_RETRY_MS, FIRST_RETRY_MS * 2 ** this.failures++));
  }

  private async establish(): Promise<void> {
    const { reader, options } = this;
    const { local, remote } = reader.addresses;
    const host = options.listenHost ?? (local && plainAddress(local));
    if (this.closed || !host) return;
    this.readerAddresses = remote ? [plainAddress(remote)] : await this.resolveReader();
    if (this.listener?.host !== host) await this.listen(host);
    const { port } = this.listener!;
    if (this.closed) return this.listener!.close();
    if (options.setup !== false) {
      if (reader.state !== 'connected') return;
      const dialled = options.advertiseHost ?? (EVERYWHERE.includes(host) ? plainAddress(local ?? '') : host);
      const address = { host: check('The address that the reader dials', ipv4, dialled), port };
      await reader.exclusive(async (line) => {
        if (this.closed) return;
        this.created = true;
        await createChannel(line, this.channel, address, (text) => reader.warn(text));
      });
    }
    this.failures = 0;
    this.report(port);
  }

  /** For a reader that sends reports while its command port is taken. */
  private async resolveReader(): Promise<string[]> {
    const host = this.reader.transport.address.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
    if (this.reader.transport.kind !== 'tcp') return [];
    return (await lookup(host, { all: true }).catch(() => [])).map(({ address }) => address);
  }

  private async listen(host: string): Promise<void> {
    const { reader, options } = this;
    await this.listener?.close();
    this.listener = undefined;
    const listener = new NotificationListener(host, options.idleTimeout ?? NOTIFICATION_DEFAULTS.idleTimeout, {
      allows: (address) => this.allows(address),
      broken: () => reader.counters.droppedRecords++,
      channelEnded: () => options.setup !== false && this.refreshLater(),
      record: (record) => {
        if (this.closed) return;
        reader.counters.reads++;
        const read = () => toRead(record, ALL_PARTS, reader.name, this.channel.source, Date.now());
        reader.guarded(() => this.onRead(read()));
        if (reader.listenerCount('read') > 0) reader.guarded(() => reader.emit('read', read()));
      },
    });
    await listener.listen(options.listenPort ?? 0);
    this.listener = listener;
  }

  private allows(address: string): boolean {
    const allowed = [...this.readerAddresses, ...(this.options.allowFrom ?? [])];
    if (allowed.includes(address) || allowed.includes('*')) return true;
    if (!this.warnedOfStranger) {
      this.reader.warn(
        `A notification connection from ${address} was refused. If that is the reader, add it to "Also allow".`,
      );
    }
    this.warnedOfStranger = true;
    return false;
  }

  private failed(error: unknown): void {
    // A model does not gain channels by being asked again, and an outage ends in `ready`.
    if (!hasCode(error, 'UNSUPPORTED')) this.refreshLater();
    if (this.reader.state === 'connected' || hasCode(error, 'LISTEN_FAILED'))
      this.report(named(this.reader.name, error));
  }

  private report(state: number | CaenError): void {
    const summary = state instanceof CaenError ? state.code : String(state);
    if (this.closed || summary === this.reported) return;
    this.reported = summary;
    this.reader.guarded(() => this.onState(state));
  }
}
