// The editor's routes. Whatever opens a connection or makes a reader transmit needs write permission.
import type { Request } from 'express';
import type { NodeAPI } from 'node-red';
import { CaenError, isRefusal } from '../../src/errors';
import { boolean, check, checkOptional, choice } from '../../src/input';
import { hexOf } from '../../src/protocol/frames';
import { BANKS, sourceName } from '../../src/protocol/names';
import type { Reader } from '../../src/reader/reader';
import { reportOf } from '../../src/reader/trial';
import { listSerialPorts } from '../../src/transport/serial-ports';
import { bodyOf, routeAdder } from '../common/routes';
import type { Known } from '../common/settings';
import { MAX_IN_VIEW, type Banks, type LiveQuery } from './api';
import { reach } from './reach';
import type { ReaderNode } from './reader-node';
import { definitionOf, readerNodes, type RunningReader } from './registry';
import { readRecording } from './survey/files';

const NOT_DEPLOYED = 'NOT_DEPLOYED';
const RECORD_ACTIONS = choice(['start', 'continue', 'stop']);

const queryOf = ({ query }: Request): LiveQuery => ({
  since: Number(query.since) || 0,
  part: Number(query.part) || 0,
  parts: Number(query.parts) || 1,
  signalsFrom: query.signalsFrom === undefined ? undefined : Number(query.signalsFrom) || 0,
  inView: typeof query.inView === 'string' ? query.inView.split(',', MAX_IN_VIEW) : [],
});

async function held<T>(node: ReaderNode, work: (reader: Reader) => Promise<T>): Promise<T> {
  const release = node.hold();
  try {
    return await work(node.reader!);
  } finally {
    await release();
  }
}

async function readBanks(reader: Reader, { epc, source }: Known): Promise<Banks> {
  const banks: Banks = {};
  // What people look for comes first, since the panel may be short.
  for (const bank of BANKS.toReversed()) {
    try {
      banks[bank] = { hex: hexOf((await reader.read({ epc: epc as string, source: source as string, bank })).data) };
    } catch (error) {
      if (!isRefusal(error) || error.code === 'TAG_NOT_PRESENT') throw error;
      banks[bank] = { error: error.code };
    }
  }
  return banks;
}

export function addRoutes(RED: NodeAPI): void {
  const route = routeAdder(RED, 'caen-reader');

  function deployed({ params }: Request): ReaderNode {
    const node = RED.nodes.getNode(params.id!) as ReaderNode | null;
    if (node?.type !== 'caen-reader') throw new CaenError(NOT_DEPLOYED, 'This reader is not deployed.');
    if (node.problem) throw node.problem;
    return node;
  }

  function running(node: ReaderNode): RunningReader {
    const instance: unknown = node._alias && RED.util.evaluateNodeProperty('NR_SUBFLOW_NAME', 'env', node, {});
    const names = new Set([instance, node.reader!.name].filter(Boolean));
    const path = String(RED.util.evaluateNodeProperty('NR_NODE_PATH', 'env', node, {}));
    return { id: node.id, definition: definitionOf(node), name: [...names].join(': '), flow: path.split('/')[0]! };
  }

  route('get', 'serial-ports', () => listSerialPorts());
  route('post', 'test', (request) => reach(RED, bodyOf(request), reportOf));
  route('post', 'diagnose', (request) => reach(RED, bodyOf(request), (reader) => reader.diagnose()));
  route('get', 'readers', () => [...readerNodes].map(running));
  route('get', 'readers/:id/live', (request) => deployed(request).monitor!.poll(queryOf(request)));
  route('post', 'readers/:id/survey', (request) => {
    const [{ survey, monitor }, { on, source }] = [deployed(request), bodyOf(request)];
    monitor!.watch();
    if (check('on', boolean, on)) survey!.keep(checkOptional('source', sourceName, source));
    else survey!.stop();
    return { refusal: survey!.refusal?.message };
  });
  route('post', 'readers/:id/record', (request) =>
    deployed(request).recorder![check('action', RECORD_ACTIONS, bodyOf(request).action)](),
  );
  route('post', 'recordings/:name', async ({ params }) => ({ text: await readRecording(RED, params.name!) }));
  route('post', 'readers/:id/scan', async (request) => {
    const node = deployed(request);
    node.monitor!.watch();
    return {
      reads: (await held(node, (reader) => reader.inventory({ source: bodyOf(request).source as string }))).length,
    };
  });
  route('post', 'readers/:id/banks', (request) =>
    held(deployed(request), (reader) => readBanks(reader, bodyOf(request))),
  );
}
