import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { CLOSING } from '../closing';
import { CaenError } from '../errors';
import { CHUNK_SIZE, chunkSize } from './chunks';
import { explain, type Transport } from './transport';

let sockets = 0;

export function tcpTransport(host: string, port: number): Transport {
  const address = `${host.includes(':') ? `[${host}]` : host}:${port}`;
  const closed = `${address} closed the connection. Check that no other program is connected to the reader.`;
  const causes: [RegExp, string][] = [
    [/ECONNREFUSED/, `${address} refused the connection. Check the port, and that no other program is connected.`],
    [/ENOTFOUND|EAI_AGAIN/, `The name ${host} was not found. Check its spelling, or give the IP address.`],
    [/UNREACH|ETIMEDOUT|EHOSTDOWN/, `${address} cannot be reached. Check the power, the cable and the address.`],
    [/ECONNRESET|EPIPE/, closed],
  ];
  const failure = (error: unknown) => explain(error, causes, `The connection to ${address} failed`);

  return {
    kind: 'tcp',
    address,
    advice: 'Check the cable, that this is the command port of a CAEN reader, and that no other program is connected.',
    async open(events, signal) {
      const memory = Buffer.allocUnsafeSlow(CHUNK_SIZE);
      let [chunk, received] = [memory, 0];
      const buffer = () => {
        const size = chunkSize(sockets, received);
        return size === chunk.length ? chunk : (chunk = memory.subarray(0, size));
      };
      const resume = () => socket.resume();
      const callback = (size: number): boolean => {
        received += size;
        events.data(memory.subarray(0, size));
        if (size === chunk.length) setImmediate(resume);
        return size < chunk.length;
      };
      sockets++;
      const socket: Socket = connect({
        host,
        port,
        noDelay: true,
        keepAlive: true,
        keepAliveInitialDelay: 30_000,
        onread: { buffer, callback },
      });
      socket.once('close', () => sockets--);
      try {
        await once(socket, 'connect', { signal });
      } catch (error) {
        socket.on('error', () => undefined).destroy();
        throw failure(error);
      }
      socket.on('error', (error) => events.lost(failure(error)));
      socket.on('close', () => events.lost(new CaenError('NOT_CONNECTED', closed)));
      return {
        localAddress: socket.localAddress,
        remoteAddress: socket.remoteAddress,
        write: (bytes) => void socket.write(bytes),
        close: () =>
          new Promise((resolve) => {
            if (socket.closed) return resolve();
            const limit = setTimeout(() => socket.destroy(), CLOSING.wire);
            socket.once('close', () => resolve(clearTimeout(limit)));
            socket.destroySoon();
          }),
      };
    },
  };
}
