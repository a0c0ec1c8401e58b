import { invalid } from '../errors';
import { check, hostName, integer, isBlank, port, text } from '../input';
import { serialTransport } from '../transport/serial';
import { tcpTransport } from '../transport/tcp';
import type { Transport } from '../transport/transport';
import { DEFAULTS, readerInputs } from './limits';
import { checkRadioSettings, type RadioSettings } from './radio-settings';

/** Give one of `host`, `serialPort` and `transport`. Times are in ms. */
export interface ReaderOptions extends RadioSettings {
  /** For reads and errors. The address, unless given. */
  name?: string;
  host?: string;
  port?: number;
  serialPort?: string;
  baudRate?: number;
  transport?: Transport;
  timeout?: number;
  /** The silence after which the reader is asked for a sign of life. 0 never asks. */
  heartbeat?: number;
  /** How long a continuous inventory runs at least before a command may pause it. */
  minListen?: number;
  queueLimit?: number;
  /** The first wait after a lost link. It doubles with each failure, up to 5 s. */
  reconnectDelay?: number;
  /** Gets every frame as text, with passwords masked. */
  trace?: (text: string) => void;
}

function transportOf(options: ReaderOptions): Transport {
  if (options.transport) return options.transport;
  if (!isBlank(options.serialPort)) {
    const baudRate = check('baudRate', readerInputs.baudRate, options.baudRate ?? DEFAULTS.baudRate);
    return serialTransport(check('serialPort', text, options.serialPort), baudRate);
  }
  if (isBlank(options.host)) throw invalid("host is missing. Give the reader's IP address, or a serialPort.");
  return tcpTransport(check('host', hostName, options.host), check('port', port, options.port ?? DEFAULTS.port));
}

export function checkReaderOptions(options: ReaderOptions) {
  const transport = transportOf(options);
  const number = (name: 'timeout' | 'heartbeat' | 'minListen' | 'queueLimit') =>
    check(name, readerInputs[name], options[name] ?? DEFAULTS[name]);
  return {
    name: options.name?.trim() || transport.address,
    transport,
    timeout: number('timeout'),
    heartbeat: number('heartbeat'),
    minListen: number('minListen'),
    queueLimit: number('queueLimit'),
    reconnectDelay: check('reconnectDelay', integer(1, 5000), options.reconnectDelay ?? 250),
    radio: checkRadioSettings(options),
    trace: options.trace,
  };
}
