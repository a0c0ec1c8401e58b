// Tries a reader's address once, changes nothing on it, and lets go.
import { once } from 'node:events';
import { CaenError } from '../errors';
import { serialTransport } from '../transport/serial';
import type { Transport } from '../transport/transport';
import type { ReaderInfo } from './link/handshake';
import type { Health } from './health';
import { Reader } from './reader';

export type Report = ReaderInfo & Health & { baudRate?: number };

export const BAUD_RATES = [115200, 921600, 460800, 230400, 57600, 38400, 19200, 9600];
const NETWORK_MS = 4000;
const SERIAL_MS = 500;

export const reportOf = async (reader: Reader): Promise<Report> => ({ ...(await reader.health()), ...reader.info! });

/** Does the work over a connection of its own, which gets one attempt and is given no settings. */
export async function visit<T>(transport: Transport, timeout: number, work: (reader: Reader) => Promise<T>) {
  const reader = new Reader({ transport, timeout }).open();
  try {
    await once(reader, 'state');
    if (reader.error) throw reader.error;
    return await work(reader);
  } finally {
    await reader.close();
  }
}

export const tryTransport = (transport: Transport, timeout = NETWORK_MS): Promise<Report> =>
  visit(transport, Math.min(timeout, NETWORK_MS), reportOf);

/** The given baud rate first, and then the usual ones for as long as the port opens and nothing answers. */
export async function trySerial(path: string, given: number, transportFor = serialTransport): Promise<Report> {
  const rates = [...new Set([given, ...BAUD_RATES])];
  for (const baudRate of rates) {
    const port = transportFor(path, baudRate);
    let opened = false;
    const open: Transport['open'] = async (events, signal) => {
      const wire = await port.open(events, signal);
      opened = true;
      return wire;
    };
    try {
      return { ...(await tryTransport({ ...port, open }, baudRate === given ? 3 * SERIAL_MS : SERIAL_MS)), baudRate };
    } catch (error) {
      if (!opened && baudRate === given) throw error;
    }
  }
  throw new CaenError(
    'NOT_CONNECTED',
    `Nothing on ${path} answers at ${rates.join(', ')} baud. Check the port, the cable and the power.`,
  );
}
