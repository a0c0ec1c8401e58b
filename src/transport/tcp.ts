import { once } from 'node:events';
import { connect } from 'node:net';
import { CaenError } from '../errors';
import { CLOSE_MS, explain, type Transport } from './transport';

/** After a chunk this large, the messages made from it get their turn before more is read. */
const LARGE_CHUNK = 4096;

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
      const socket = connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 });
      try {
        await once(socket, 'connect', { signal });
      } catch (error) {
        socket.on('error', () => undefined).destroy();
        throw failure(error);
      }
      const resume = () => socket.resume();
      socket.on('data', (chunk: Buffer) => {
        events.data(chunk);
        if (chunk.length < LARGE_CHUNK) return;
        socket.pause();
        setImmediate(resume);
      });
      socket.on('error', (error) => events.lost(failure(error)));
      socket.on('close', () => events.lost(new CaenError('NOT_CONNECTED', closed)));
      return {
        localAddress: socket.localAddress,
        remoteAddress: socket.remoteAddress,
        write: (bytes) => void socket.write(bytes),
        close: () =>
          new Promise((resolve) => {
            if (socket.closed) return resolve();
            const limit = setTimeout(() => socket.destroy(), CLOSE_MS);
            socket.once('close', () => resolve(clearTimeout(limit)));
            socket.destroySoon();
          }),
      };
    },
  };
}
