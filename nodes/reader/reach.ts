// Reaching the reader that a dialog describes, deployed or not. A reader takes one client, so a second connection to it
// would fail, or throw the flow's out.
import type { NodeAPI } from 'node-red';
import { checkReaderOptions } from '../../src/reader/reader-options';
import type { Reader } from '../../src/reader/reader';
import { reportOf, trySerial, tryTransport, visit } from '../../src/reader/trial';
import { serialTransport } from '../../src/transport/serial';
import { withEnv } from '../common/routes';
import { readSettings, type Known } from '../common/settings';
import { optionsOf } from './reader-node';
import { definitionOf, readerNodes, readersAt } from './registry';
import { settings } from './settings';

const LINK_SETTINGS = [
  'transport',
  'host',
  'port',
  'serialPort',
  'baudRate',
  'timeout',
  'simModel',
  'simTags',
  'simSeed',
];

/** Without `work` it gives the reader's report, and waits only briefly for that. */
export async function reach(RED: NodeAPI, body: Known, work?: (reader: Reader) => Promise<object>): Promise<object> {
  // In a subflow, `${HOST}` has a value only in an instance.
  const own = [...readerNodes].find((node) => definitionOf(node) === body.id);
  const values = readSettings(settings, withEnv(RED, { ...body, id: own?.id ?? body.id }, LINK_SETTINGS));
  const { simulator, ...options } = optionsOf(RED, values);
  const { transport } = checkReaderOptions(options);
  const isSerial = transport.kind === 'serial';
  const isOwnSimulator = simulator && own?.simulator && own.values?.simModel === values.simModel;
  const users = isOwnSimulator ? [own] : readersAt(transport);

  // A serial reader that is still connecting may have the wrong baud rate, and would never answer.
  const states = isSerial ? ['connected'] : ['connected', 'connecting'];
  const live = users.find(({ reader }) => states.includes(reader!.state));
  if (live) {
    const result = await (work ?? reportOf)(live.reader!);
    return { ...result, live: true, ...(isSerial && { baudRate: live.values!.baudRate }) };
  }

  async function attempt(): Promise<object> {
    if (!isSerial) return work ? visit(transport, values.timeout, work) : tryTransport(transport, values.timeout);
    const report = await trySerial(transport.address, values.baudRate);
    if (!work) return report;
    const { baudRate } = report;
    return { ...(await visit(serialTransport(transport.address, baudRate!), values.timeout, work)), baudRate };
  }
  // Deployed readers that keep trying would take the port in between.
  const lent = (simulator ? [] : users).reduce((inner, node) => () => node.lend(inner), attempt);
  return lent().finally(() => simulator?.close());
}
