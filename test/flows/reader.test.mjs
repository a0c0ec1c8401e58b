import { expect, it, onTestFinished } from 'vitest';
import { flow, flowOf, helper, load } from '../support/flow.mjs';
import { EPC, NO_REPLY } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

const inventory = { type: 'caen-inventory', mode: 'continuous' };
const command = { type: 'caen-command', command: 'GetPower' };

it('runs on the built-in simulator with nothing else set', async () => {
  const { out } = await load([inventory], { reader: { transport: 'simulator' } });
  await expect.poll(() => out.length).toBeGreaterThan(0);
});

it('makes the simulator the chosen model', async () => {
  const { ask } = await load([command], { reader: { transport: 'simulator', simModel: 'ion' } });
  expect((await ask({ action: 'connect' })).payload.model).toBe('R4301P');
});

it('has no default host', async () => {
  const { ask, status, logged } = await load([command], { reader: { host: '' } });
  expect((await ask()).error).toMatchObject({
    code: 'INVALID_INPUT',
    message: expect.stringContaining('Dock: host is missing'),
  });
  expect([status().fill, logged('ERROR')[0]]).toEqual(['red', expect.stringContaining('host is missing')]);
});

it('applies settings that come as text, over one connection for all its nodes', async () => {
  const reader = {
    power: '316',
    antennas0: '0, 2',
    session: 'S1',
    target: 'B',
    q: '5',
    timeout: '2000',
    heartbeat: '',
  };
  const { ask, sim, sent } = await flow([command, { ...inventory, id: 'i', wires: [] }], { reader });
  expect((await ask()).payload).toBe(316);
  expect(sim.device.source('Source_0')).toMatchObject({ antennas: [0, 2], config: { session: 1, target: 1, q: 5 } });
  expect(sent('GetFirmwareRelease')).toHaveLength(1);
});

it('warns when two configs name one reader', async () => {
  const { port, logged } = await flow([]);
  const reader = { host: '127.0.0.1', port };
  const twin = { id: 'twin', type: 'caen-reader', name: 'Twin', ...reader };
  await helper.setFlows([...flowOf([command, { ...command, id: 'm', reader: 'twin' }], reader), twin], 'full');
  expect(logged('WARN')).toEqual([expect.stringMatching(/^"Dock" is set to 127.0.0.1:\d+ too/)]);
});

it('connects for no node, and closes after the last', async () => {
  const { sim, port } = await flow([]);
  const reader = { host: '127.0.0.1', port: String(port) };
  await sleep(50);
  expect(sim.connected).toBe(false);
  await helper.setFlows(flowOf([inventory], reader), 'nodes');
  await expect.poll(() => sim.streaming).toBe(true);
  await helper.setFlows(flowOf([], reader), 'nodes');
  await expect.poll(() => [sim.connected, sim.streaming]).toEqual([false, false]);
});

it('turns every node red in an outage, logs it once, and brings streams, watchers and channels back', async () => {
  const nodes = [
    inventory,
    { id: 'g', type: 'caen-gpio', mode: 'watch', pin: 0, wires: [['side']] },
    { id: 'e', type: 'caen-notification-in', wires: [] },
  ];
  const { sim, status, logged, out, side } = await flow(nodes, { reader: { timeout: 300, heartbeat: 100 } });
  const fills = () => ['n', 'g', 'e'].map((id) => status(id).fill);
  await expect.poll(fills).toEqual(['green', 'grey', 'green']);
  sim.faults.unplugged = true;
  await expect.poll(fills).toEqual(['red', 'red', 'red']);
  await sleep(1500);
  sim.restart();
  sim.setInput(0, true);
  out.length = 0;
  sim.faults.unplugged = false;
  await expect
    .poll(() => [out.length > 0, side.length, sim.channels.channels.size, ...fills()])
    .toEqual([true, 1, 1, 'green', 'blue', 'green']);
  expect(logged('ERROR')).toEqual([expect.stringMatching(/^127.0.0.1:\d+ gives no answer/)]);
});

function countDone() {
  const counts = new Map();
  helper._RED.hooks.add(
    'onComplete.test',
    ({ msg, node }) => void (node.id === 'n' && counts.set(msg.count, (counts.get(msg.count) ?? 0) + 1)),
  );
  onTestFinished(() => helper._RED.hooks.remove('*.test'));
  return counts;
}

it('ends each of 1,200 messages to a silent reader in one done', async () => {
  const { sim, send, ask, caught } = await flow([command], { reader: { timeout: 300 } });
  await ask();
  const counts = countDone();
  sim.faults.unplugged = true;
  for (let count = 0; count < 1200; count++) send({ count });
  await expect.poll(() => caught.length).toBe(1200);
  expect([counts.size, new Set(counts.values())]).toEqual([1200, new Set([1])]);
  expect(caught.slice(0, 200).map(({ error }) => error.code)).toEqual(Array(200).fill('QUEUE_FULL'));
});

it('ends a write that a redeploy cuts off as unknown, and sends none that waited behind it', async () => {
  const { sim, send, sent } = await flow([{ type: 'caen-write', bank: 'user' }]);
  const counts = countDone();
  sim.faults.once('WriteTagData_EPC_C1G2', NO_REPLY);
  for (const count of [1, 2]) send({ count, epc: EPC, payload: 'CAFE' });
  await expect.poll(() => sent('WriteTagData_EPC_C1G2').length).toBe(1);
  const { error } = helper.getNode('n');
  await helper.setFlows([], 'full');
  expect([...counts.values()]).toEqual([1, 1]);
  expect(
    error.args
      .map(([{ code }]) => code)
      .filter(Boolean)
      .sort(),
  ).toEqual(['NOT_CONNECTED', 'OUTCOME_UNKNOWN']);
  expect(sent('WriteTagData_EPC_C1G2')).toHaveLength(1);
});

it('leaves no socket, port, timer or listener after 200 redeploys', async () => {
  const { sim, port, send, sent, log } = await flow([]);
  const resources = () =>
    process
      .getActiveResourcesInfo()
      .filter((kind) => /TCP|Timeout/.test(kind))
      .sort();
  await sleep(100);
  const before = resources();
  const reader = { host: '127.0.0.1', port };
  const nodes = (name) => [
    { id: 'n', name, type: 'caen-write', bank: 'user', wires: [] },
    ...['read', 'list', 'presence'].map((output) => ({ ...inventory, id: output, name, output, wires: [] })),
    { id: 'g', name, type: 'caen-gpio', mode: 'watch', interval: 5, wires: [] },
    { id: 'e', name, type: 'caen-notification-in', wires: [] },
    { id: 'p', name, type: 'caen-portal', wires: [] },
  ];
  const keeper = { ...command, id: 'keeper' };
  const listeners = new Set();
  for (let i = 0; i < 200; i++) {
    await helper.setFlows(
      flowOf([...nodes(`v${i}`), ...(i % 40 < 30 ? [keeper] : [])], reader),
      i % 10 === 0 ? 'full' : 'nodes',
    );
    const live = helper.getNode('r').reader;
    if (i % 40 < 30)
      listeners.add(['state', 'ready', 'read'].map((name) => live.listenerCount(name)).join() + live.farewells.size);
    if (i % 5 === 0) await expect.poll(() => sim.streaming).toBe(true);
    if (i % 3 === 0) send({ epc: EPC, payload: 'AB'.repeat(64) });
    if (i === 0) await expect.poll(() => sent('WriteTagData_EPC_C1G2').length).toBeGreaterThan(0);
    await sleep(i % 4);
  }
  await helper.setFlows([], 'full');
  await expect.poll(() => resources().length).toBeLessThanOrEqual(before.length);
  expect(resources().filter((kind) => kind.includes('TCP'))).toEqual(before.filter((kind) => kind.includes('TCP')));
  expect([listeners.size, sim.connected, sim.streaming, sim.channels.channels.size]).toEqual([1, false, false, 0]);
  expect(sent('WriteTagData_EPC_C1G2').length).toBeGreaterThan(0);
  expect(log.aborts).not.toContain(false);
});
