// The ways to reach a simulator: in this process, over TCP, or on a serial device.
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { CaenError } from '../errors';
import { serialTransport } from '../transport/serial';
import type { Transport } from '../transport/transport';
import type { Simulator } from './simulator';

export interface Served {
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

export function simulatorTransport(simulator: Simulator): Transport {
  const dropped = () =>
    new CaenError('NOT_CONNECTED', 'The simulator was told to drop the link. It comes back by itself.');
  return {
    kind: 'simulator',
    address: 'simulator',
    advice: 'It comes back by itself.',
    open(events) {
      // Each way takes a turn of the event loop, as a socket does.
      const port = simulator.attach({
        write: (bytes) => setImmediate(() => events.data(bytes)),
        close: () => setImmediate(() => events.lost(dropped())),
      });
      if (!port) return Promise.reject(dropped());
      return Promise.resolve({
        localAddress: LOOPBACK,
        remoteAddress: LOOPBACK,
        write: (bytes) => void setImmediate(port.receive, bytes),
        close: () => new Promise((resolve) => setImmediate(() => resolve(port.detach()))),
      });
    },
  };
}

export async function serveTcp(simulator: Simulator, port = 0, host = LOOPBACK): Promise<Served & { port: number }> {
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => undefined);
    const attached = simulator.attach({
      address: socket.remoteAddress?.replace(/^::ffff:/, ''),
      write: (bytes) => socket.write(bytes),
      congested: () => socket.writableNeedDrain,
      close: () => (socket.writableNeedDrain ? socket.destroy() : socket.destroySoon()),
    });
    if (attached) socket.on('data', attached.receive).on('close', attached.detach);
    else socket.destroy();
  });
  await once(server.listen(port, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      simulator.dropLink();
      return new Promise((resolve) => server.close(() => resolve()));
    },
  };
}

/** `lost` is called when the device goes away. */
export async function serveSerial(
  simulator: Simulator,
  path: string,
  baudRate: number,
  lost: (error: Error) => void,
): Promise<Served> {
  const events = { data: (chunk: Buffer) => attached?.receive(chunk), lost };
  let attached: ReturnType<Simulator['attach']> = undefined;
  const wire = await serialTransport(path, baudRate).open(events, new AbortController().signal);
  attached = simulator.attach({ write: (bytes) => wire.write(bytes), close: () => undefined });
  return {
    close() {
      events.lost = () => undefined;
      attached?.detach();
      return wire.close();
    },
  };
}
