// Keeps a listener open on the address that the reader can reach, and decides who may connect to it.
import { lookup } from 'node:dns/promises';
import { named, type CaenError } from '../../errors';
import type { ReaderCore } from '../core';
import { NOTIFICATION_DEFAULTS } from '../limits';
import { NotificationListener, plainAddress, type ListenerEvents } from './listener';
import type { NotificationOptions } from './notifications';

export interface ReportPortEvents extends Pick<ListenerEvents, 'record' | 'channelEnded'> {
  /** After each `open` that has succeeded. */
  listening(port: number): void;
  /** It goes on trying. */
  failed(error: CaenError): void;
}

export class ReportPort {
  private listener?: NotificationListener;
  private readerAddresses: string[] = [];
  private steps: Promise<void> = Promise.resolve();
  private timer?: NodeJS.Timeout;
  private failures = 0;
  private closed = false;
  private warnedOfStranger = false;

  constructor(
    private readonly reader: ReaderCore,
    private readonly options: NotificationOptions,
    private readonly retry: readonly [first: number, longest: number],
    private readonly events: ReportPortEvents,
  ) {}

  get address(): { host: string; port: number } | undefined {
    return this.listener && { host: this.listener.host, port: this.listener.port };
  }

  /** Listens, or moves to the local address of a new command connection. It needs no link where a host is given. */
  readonly open = (): void => {
    clearTimeout(this.timer);
    this.steps = this.steps.then(() => this.listen()).catch((error: unknown) => this.fail(error));
  };

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.listener?.close();
  }

  private async listen(): Promise<void> {
    const { reader, options, events } = this;
    const { local, remote } = reader.addresses;
    const host = options.listenHost ?? (local && plainAddress(local));
    if (this.closed || !host) return;
    this.readerAddresses = remote ? [plainAddress(remote)] : await this.resolveReader();
    if (this.listener?.host !== host) {
      await this.listener?.close();
      this.listener = undefined;
      const listener = new NotificationListener(host, options.idleTimeout ?? NOTIFICATION_DEFAULTS.idleTimeout, {
        ...events,
        allows: (address) => this.allows(address),
        broken: () => reader.counters.droppedRecords++,
      });
      await listener.listen(options.listenPort ?? 0);
      this.listener = listener;
    }
    if (this.closed) return this.listener.close();
    this.failures = 0;
    events.listening(this.listener.port);
  }

  private fail(error: unknown): void {
    if (this.closed) return;
    const [first, longest] = this.retry;
    clearTimeout(this.timer);
    this.timer = setTimeout(this.open, Math.min(longest, first * 2 ** this.failures++));
    this.events.failed(named(this.reader.name, error));
  }

  /** For a reader that sends reports while its command port is taken. */
  private async resolveReader(): Promise<string[]> {
    const host = this.reader.transport.address.replace(/:\d+$/, '').replace(/^\[|\]$/g, '');
    if (this.reader.transport.kind !== 'tcp') return [];
    return (await lookup(host, { all: true }).catch(() => [])).map(({ address }) => address);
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
}
