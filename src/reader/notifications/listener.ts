// The port that a reader dials to deliver its reports.
import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { CaenError, messageOf } from '../../errors';
import { ReplyDecoder } from '../../protocol/decoder';
import type { Frame } from '../../protocol/frames';
import { decodeNotification } from '../../protocol/notifications';
import type { TagRecord } from '../../protocol/records';

export interface ListenerEvents {
  allows(address: string): boolean;
  record(record: TagRecord): void;
  broken(): void;
  /** The reader closed the channel, or has said nothing for the idle time. */
  channelEnded(how: 'closed' | 'idle'): void;
}

export const MAX_CONNECTIONS = 8;
/** A frame that stops halfway for this long had a false length. */
const STALL_MS = 2000;

export const plainAddress = (address: string) => address.replace(/^::ffff:/, '');

export class NotificationListener {
  port = 0;
  private idle?: NodeJS.Timeout;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer((socket) => this.accept(socket));

  constructor(
    readonly host: string,
    private readonly idleTimeout: number,
    private readonly events: ListenerEvents,
  ) {
    // A failed accept leaves the server listening, and a failed listen is reported by `listen`.
    this.server.on('error', () => undefined);
  }

  async listen(port: number): Promise<void> {
    try {
      await once(this.server.listen(port, this.host), 'listening');
      this.idle = setInterval(() => this.events.channelEnded('idle'), this.idleTimeout);
      this.port = (this.server.address() as { port: number }).port;
    } catch (error) {
      const causes: Record<string, string> = {
        EADDRINUSE: `Port ${port} is already in use on ${this.host}. Choose another listen port.`,
        EADDRNOTAVAIL: `${this.host} is not an address of this machine. Leave the listen address blank.`,
        EACCES: `There is no permission to listen on port ${port}. Choose one above 1023.`,
      };
      const cause = causes[(error as { code?: string }).code ?? ''];
      throw new CaenError('LISTEN_FAILED', cause ?? `Cannot listen on ${this.host}:${port} (${messageOf(error)}).`);
    }
  }

  close(): Promise<void> {
    clearInterval(this.idle);
    this.idle = undefined;
    for (const socket of this.sockets) socket.destroy();
    return new Promise((resolve) => this.server.close(() => resolve()));
  }

  private accept(socket: Socket): void {
    socket.on('error', () => undefined);
    if (!this.events.allows(plainAddress(socket.remoteAddress ?? ''))) return void socket.destroy();
    // The oldest makes room: after a pulled cable it is the one that is dead.
    const [oldest] = this.sockets;
    if (oldest && this.sockets.size >= MAX_CONNECTIONS) this.sockets.delete(oldest.destroy());
    this.sockets.add(socket);

    const ignore = () => undefined;
    const broken = () => this.events.broken();
    const frame = (frame: Frame) => this.report(frame, socket);
    const decoder = new ReplyDecoder({
      frame,
      broken,
      open: broken,
      record: ignore,
      keepAlive: ignore,
      result: ignore,
    });
    let stall: NodeJS.Timeout | undefined;
    socket.on('data', (chunk: Buffer) => {
      decoder.push(chunk);
      clearTimeout(stall);
      if (decoder.waiting) stall = setTimeout(() => decoder.drain(), STALL_MS);
    });
    socket.setTimeout(this.idleTimeout, () => socket.destroy());
    socket.on('close', () => {
      clearTimeout(stall);
      this.sockets.delete(socket);
      decoder.drain();
    });
  }

  private report(frame: Frame, socket: Socket): void {
    let records;
    try {
      records = decodeNotification(frame);
    } catch {
      return this.events.broken();
    }
    this.idle?.refresh();
    if (records !== 'kill') return records.forEach((record) => this.events.record(record));
    socket.destroy();
    this.events.channelEnded('closed');
  }
}
