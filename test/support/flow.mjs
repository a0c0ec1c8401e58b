// Flows in node-red-node-test-helper, with the built nodes, on a simulator over real TCP.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { afterEach, expect } from 'vitest';
import { manifest, root } from '../../scripts/paths.mjs';
import { EPC, simulated } from './rig.mjs';

const require = createRequire(import.meta.url);
export const helper = require('node-red-node-test-helper');
helper.init(require.resolve('node-red'));
const NODES = [
  ...Object.values(manifest['node-red'].nodes).map((file) => join(root, file)),
  '@node-red/nodes/core/common/25-catch.js',
  '@node-red/nodes/core/function/10-switch.js',
].map(require);

afterEach(() => helper.unload());

const isConfig = ({ type }) => ['caen-items', 'caen-reader'].includes(type);

/** Each node has the reader `r`, and leads to `out` unless it has wires. Errors lead to `caught`. */
export const flowOf = (nodes, reader) => [
  { id: 'tab', type: 'tab' },
  { id: 'r', type: 'caen-reader', name: 'Dock', ...reader },
  ...nodes.filter(isConfig),
  ...[
    ...nodes.filter((node) => !isConfig(node)).map((node) => ({ id: 'n', reader: 'r', wires: [['out']], ...node })),
    { id: 'catch', type: 'catch', wires: [['caught']] },
    ...['out', 'side', 'caught'].map((id) => ({ id, type: 'helper' })),
  ].map((node) => ({ z: 'tab', x: 0, y: 0, ...node })),
];

export async function load(nodes, { reader, credentials } = {}) {
  await helper.load(NODES, flowOf(nodes, reader), credentials);
  const got = { out: [], side: [], caught: [] };
  for (const [id, list] of Object.entries(got)) helper.getNode(id).on('input', (msg) => list.push(msg));
  const send = (msg = {}, id = 'n') => helper.getNode(id).receive(msg);
  let asked = 0;

  /** Sends a message, and gives the first that comes of it, at the output or at the Catch node. */
  async function ask(msg, id) {
    const ticket = ++asked;
    send({ ...msg, ticket }, id);
    const answer = () => [...got.out, ...got.caught].find((each) => each.ticket === ticket);
    await expect.poll(answer).toBeDefined();
    return answer();
  }
  const statuses = (id = 'n') => {
    const node = helper.getNode(id);
    return node.status
      .getCalls()
      .filter((call) => call.thisValue === node)
      .map((call) => call.args[0]);
  };
  const logged = (level) =>
    helper
      .log()
      .args.map(([entry]) => entry)
      .filter((entry) => entry.level === helper.log()[level] && entry.type?.startsWith('caen'))
      .map(({ msg }) => String(msg));
  return {
    ...got,
    send,
    ask,
    statuses,
    status: (id) => statuses(id).at(-1),
    logged,
    payloads: (list = got.out) => list.map(({ payload }) => payload),
  };
}

/** With one tag in the field. */
export async function flow(nodes, { simulator, reader, prepare, ...options } = {}) {
  const far = await simulated(simulator);
  const tag = far.sim.field.add({ epc: EPC });
  prepare?.(far.sim);
  return {
    ...far,
    tag,
    ...(await load(nodes, { reader: { host: '127.0.0.1', port: String(far.port), ...reader }, ...options })),
  };
}
