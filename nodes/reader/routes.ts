// The editor's routes. Whatever opens a connection or makes a reader transmit needs write permission.
import type { Request } from 'express';
import type { NodeAPI } from 'node-red';
import { CaenError, isRefusal, messageOf } from '../../src/errors';
import { isRecord } from '../../src/input';
import { hexOf } from '../../src/protocol/frames';
import { BANKS } from '../../src/protocol/names';
import { checkReaderOptions } from '../../src/reader/reader-options';
import type { Reader } from '../../src/reader/reader';
import { reportOf, trySerial, tryTransport } from '../../src/reader/trial';
import { listSerialPorts } from '../../src/transport/serial-ports';
import { readSettings, type Known } from '../common/settings';
import type { Banks, Failure } from './api';
import { optionsOf, type ReaderNode } from './reader-node';
import { settings } from './settings';

const NOT_DEPLOYED = 'NOT_DEPLOYED';
const LINK_SETTINGS = ['transport', 'host', 'port', 'serialPort', 'baudRate', 'timeout', 'simSeed', 'simModel'];

const bodyOf = (request: Request): Known => (isRecord(request.body) ? request.body : {});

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
  function route(method: 'get' | 'post', path: string, answer: (request: Request) => unknown): void {
    const permission = RED.auth.needsPermission(method === 'get' ? 'caen-reader.read' : 'caen-reader.write');
    RED.httpAdmin[method](`/caen/${path}`, permission, (request, response) => {
      new Promise((resolve) => resolve(answer(request))).then(
        (result) => response.set('Cache-Control', 'no-store').json(result),
        // A reader that fails is an answer, and no failure of the route.
        (error: unknown) => {
          const failure: Failure = {
            code: error instanceof CaenError ? error.code : 'INTERNAL_ERROR',
            message: messageOf(error),
          };
          response.json({ failure });
        },
      );
    });
  }

  function readerNode(id: unknown): ReaderNode | undefined {
    const node = typeof id === 'string' ? (RED.nodes.getNode(id) as ReaderNode | null) : null;
    return node?.type === 'caen-reader' ? node : undefined;
  }

  function deployed({ params }: Request): ReaderNode {
    const node = readerNode(params.id);
    if (!node) throw new CaenError(NOT_DEPLOYED, 'This reader is not deployed.');
    if (node.problem) throw node.problem;
    return node;
  }

  /** A reader takes one client, so a second connection to it would fail, or throw the flow's out. */
  function liveOn(kind: string, address: string, id: unknown): Reader | undefined {
    const ids = [id];
    if (kind !== 'simulator') RED.nodes.eachNode((config) => config.type === 'caen-reader' && void ids.push(config.id));
    return ids
      .map((each) => readerNode(each)?.reader)
      .find((reader) => reader?.transport.address === address && ['connected', 'connecting'].includes(reader.state));
  }

  async function test(body: Known) {
    const resolve = (value: unknown): unknown =>
      typeof value === 'string' && /^\$\{\w+\}$/.test(value)
        ? RED.util.evaluateNodeProperty(value, 'env', readerNode(body.id)!, {})
        : value;
    const values = readSettings(settings, Object.fromEntries(LINK_SETTINGS.map((name) => [name, resolve(body[name])])));
    const { transport } = checkReaderOptions(optionsOf(values));
    const live = liveOn(transport.kind, transport.address, body.id);
    if (live) return { ...(await reportOf(live)), live: true };
    return transport.kind === 'serial'
      ? trySerial(transport.address, values.baudRate)
      : tryTransport(transport, values.timeout);
  }

  route('get', 'serial-ports', () => listSerialPorts());
  route('post', 'test', (request) => test(bodyOf(request)));
  route('get', 'readers/:id/live', (request) => deployed(request).monitor!.poll(Number(request.query.since) || 0));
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
