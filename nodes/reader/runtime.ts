import type { NodeAPI, NodeDef } from 'node-red';
import { named } from '../../src/errors';
import { Reader } from '../../src/reader/reader';
import { readSettings, type Known } from '../common/settings';
import { Monitor } from './monitor';
import { optionsOf, type ReaderNode } from './reader-node';
import { readerNodes } from './registry';
import { addRoutes } from './routes';
import { settings } from './settings';

/** The readers that hold a connection, so that two configs for one address can be told of each other. */
const open = new Set<Reader>();

function warnOfTwin(reader: Reader): void {
  const { kind, address } = reader.transport;
  const twin = [...open].find((other) => kind !== 'simulator' && other.transport.address === address);
  if (!twin) return;
  reader.warn(
    `"${twin.name}" is set to ${address} too. A reader takes one connection: choose the same reader in all its nodes.`,
  );
}

function start(node: ReaderNode, config: NodeDef): void {
  const values = readSettings(settings, config as unknown as Known);
  const options = optionsOf(values);
  const trace = values.trace ? (text: string) => node.log(text) : undefined;
  const reader = new Reader({ ...options, name: config.name, trace });
  const monitor = new Monitor(reader);
  Object.assign(node, { reader, monitor, simulator: options.simulator });
  readerNodes.add(node);

  let holders = 0;
  let closed = false;
  node.hold = () => {
    if (holders++ === 0 && !closed) reader.open();
    return () => (--holders === 0 ? reader.close() : Promise.resolve());
  };

  reader.on('warning', (text) => node.warn(text));
  // The state stays `disconnected` through the retries, so an outage is logged once.
  reader.on('state', (state) => {
    if (state === 'connecting') warnOfTwin(reader);
    if (state === 'closed' || state === 'suspended') open.delete(reader);
    else open.add(reader);
    if (state === 'disconnected') node.error(`${reader.name}: ${reader.error?.message} It keeps trying.`);
    if (state === 'connected') node.log(`${reader.name}: connected to ${JSON.stringify(reader.info)}`);
  });
  node.on('close', (done: () => void) => {
    closed = true;
    readerNodes.delete(node);
    monitor.stop();
    void reader.close().then(() => {
      options.simulator?.close();
      done();
    });
  });
}

export = (RED: NodeAPI): void => {
  function CaenReader(this: ReaderNode, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    try {
      start(this, config);
    } catch (error) {
      this.problem = named(config.name || 'Reader', error);
      this.error(this.problem.message);
    }
  }
  RED.nodes.registerType('caen-reader', CaenReader);
  addRoutes(RED);
};
