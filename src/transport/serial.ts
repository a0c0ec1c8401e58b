import { promisify } from 'node:util';
import { CLOSING } from '../closing';
import { CaenError, messageOf } from '../errors';
import { within } from '../time';
import { explain, type Transport } from './transport';

/** Loaded on first use, so that TCP works where the native part does not. */
export async function loadSerialPort(): Promise<typeof import('serialport').SerialPort> {
  try {
    return (await import('serialport')).SerialPort;
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw new CaenError('NOT_CONNECTED', `The serialport package does not load (${cause}). Reinstall it, or use TCP.`);
  }
}

export function serialFailure(path: string, error: unknown): CaenError {
  const causes: [RegExp, string][] = [
    [/lock port|busy|Access denied/i, `${path} is busy. Close the other program or node that uses it.`],
    [
      /Permission denied|not permitted/i,
      `There is no permission to open ${path}. Add the user that runs Node-RED to the group dialout, and log in again.`,
    ],
    [/No such (file|device)|File not found/i, `${path} does not exist. Plug the reader in, or choose another port.`],
    [/baud/i, `${path} does not take this baud rate. Most readers use 115200.`],
  ];
  return explain(error, causes, `${path} could not be used as a serial port`);
}

/** The system's call to open a port cannot be interrupted, and takes one of Node.js's four worker threads meanwhile. */
const opening = new Map<string, Promise<unknown>>();

export function serialTransport(path: string, baudRate: number): Transport {
  return {
    kind: 'serial',
    address: path,
    advice: `Check the cable and the baud rate: it is set to ${baudRate}; most readers use 115200, and Lepton7 modules 921600.`,
    async open(events, signal) {
      const SerialPort = await loadSerialPort();
      while (opening.has(path)) await opening.get(path);
      signal.throwIfAborted();
      const port = new SerialPort({ path, baudRate, autoOpen: false });
      const gone = () => events.lost(new CaenError('NOT_CONNECTED', `${path} has gone. Check the cable.`));
      port.on('error', gone);
      const opened = promisify(port.open.bind(port))().then(async () => {
        if (signal.aborted) await promisify(port.close.bind(port))();
      });
      const forget = () => opening.delete(path);
      opening.set(path, opened.then(forget, forget));
      await opened.catch((error: unknown) => {
        throw serialFailure(path, error);
      });
      if (!port.isOpen) signal.throwIfAborted();
      port.on('data', (chunk: Buffer) => events.data(chunk));
      port.on('close', gone).on('end', gone);
      return {
        write: (bytes) => void port.write(bytes),
        async close() {
          if (port.isOpen) await within(CLOSING.wire / 2, promisify(port.drain.bind(port))());
          await within(CLOSING.wire / 2, promisify(port.close.bind(port))());
        },
      };
    },
  };
}
