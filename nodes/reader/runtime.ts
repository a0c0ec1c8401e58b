import type { NodeAPI, NodeDef } from 'node-red';
import { CLOSING } from '../../src/closing';
import { named } from '../../src/errors';
import type { ReaderInfo } from '../../src/reader/link/handshake';
import { Reader } from '../../src/reader/reader';
import { within } from '../../src/time';
import { createNode } from '../common/node';
import { readSettings, type Known } from '../common/settings';
import { Monitor } from './monitor';
import { optionsOf, type ReaderNode } from './reader-node';
import { readerNodes, readersAt } from './registry';
import { addRoutes } from './routes';
import { settings } from './settings';
import { recordingsFolder } from './survey/files';
import { Recorder } from './survey/recorder';
import { Survey } from './survey/survey';

function warnOfTwin(node: ReaderNode, reader: Reader): void {
  const twin = readersAt(reader.transport).find((other) => other !== node);
  if (!twin) return;
  const advice = 'A reader takes one connection: choose the same reader in all its nodes.';
  reader.warn(`"${twin.reader!.name}" is set to ${reader.transport.address} too. ${advice}`);
}

const describe = ({ model, serial, firmware }: ReaderInfo) =>
  [model || 'the reader', serial && `serial number ${serial}`, firmware && `firmware ${firmware}`]
    .filter(Boolean)
    .join(', ');

/** Node-RED puts the node's name before each line of the log, so the text needs it only where the node has none. */
function forLog(node: ReaderNode, name: string, text: string): string {
  const bare = text.startsWith(`${name}: `) ? text.slice(name.length + 2) : text;
  return node.name || bare.includes(name) ? bare : `${name}: ${bare}`;
}

function start(RED: NodeAPI, node: ReaderNode, config: NodeDef): void {
  const values = readSettings(settings, config as unknown as Known);
  const options = optionsOf(RED, values);
  const trace = values.trace ? (text: string) => node.log(text) : undefined;
  const reader = new Reader({ ...options, name: config.name, trace });
  const monitor = new Monitor(reader);
  const survey = new Survey(reader, () => node.hold());
  const recorder = new Recorder(reader, recordingsFolder(RED));
  Object.assign(node, { reader, monitor, survey, recorder, values, simulator: options.simulator });
  readerNodes.add(node);

  let holders = 0;
  let closed = false;
  node.hold = () => {
    if (holders++ === 0 && !closed) reader.open();
    return () => (--holders === 0 ? reader.close() : Promise.resolve());
  };
  const works = new Set<Promise<unknown>>();
  node.holdFor = (work) => {
    const release = node.hold();
    works.add(work);
    return work.finally(() => {
      works.delete(work);
      return release();
    });
  };
  async function closeReader(): Promise<void> {
    if (works.size > 0) await within(CLOSING.tidying, Promise.allSettled(works));
    await reader.close();
  }
  node.lend = async (work) => {
    await reader.disconnect();
    try {
      return await work();
    } finally {
      if (holders > 0 && !closed) reader.open();
    }
  };

  const line = (text: string) => forLog(node, reader.name, text);
  reader.on('warning', (text) => node.warn(line(text)));
  // The state stays `disconnected` through the retries, so an outage is logged once.
  reader.on('state', (state) => {
    if (state === 'connecting') warnOfTwin(node, reader);
    if (state === 'disconnected') node.error(line(`${reader.error?.message} It keeps trying.`));
    if (state === 'connected') node.log(line(`Connected to ${describe(reader.info!)}.`));
  });
  node.on('close', (done: () => void) => {
    closed = true;
    readerNodes.delete(node);
    monitor.stop();
    survey.stop();
    void Promise.all([recorder.end('deployed'), closeReader()]).then(() => {
      options.simulator?.close();
      done();
    });
  });
}

export = (RED: NodeAPI): void => {
  function CaenReader(this: ReaderNode, config: NodeDef): void {
    createNode(RED, this, config);
    try {
      start(RED, this, config);
    } catch (error) {
      const name = config.name || 'Reader';
      this.problem = named(name, error);
      this.error(forLog(this, name, this.problem.message));
    }
  }
  RED.nodes.registerType('caen-reader', CaenReader);
  addRoutes(RED);
};
