// Readers in subflows, in a real Node-RED.
import { expect, it } from 'vitest';
import { startNodeRed } from '../support/node-red.mjs';
import { EPC, simulated } from '../support/rig.mjs';

const at = { x: 0, y: 0, wires: [] };
const stream = (reader) => ({ id: 'i', z: 's', type: 'caen-inventory', mode: 'continuous', reader, ...at });
const subflow = { id: 's', type: 'subflow', name: 'Door', in: [], out: [], env: [] };
const instance = (id, env, name) => ({ id, z: 'tab', type: 'subflow:s', name, env, ...at });
const tab = { id: 'tab', type: 'tab' };

it('moves to the new settings of a reader that is passed as a property, at a "modified nodes" deploy', async () => {
  const [first, second] = [await simulated(), await simulated()];
  const flowsFor = (reader) => [
    tab,
    subflow,
    stream('${READER}'),
    instance('a', [{ name: 'READER', type: 'conf-type', value: 'r' }]),
    { id: 'r', type: 'caen-reader', name: 'Dock', host: '127.0.0.1', ...reader },
  ];
  const red = await startNodeRed({ flows: flowsFor({ port: first.port }) });
  const streaming = () => [first.sim.streaming, second.sim.streaming];
  await expect.poll(streaming).toEqual([true, false]);
  for (const [port, expected] of [
    [second.port, [false, true]],
    ['none', [false, false]],
    [first.port, [true, false]],
  ]) {
    await red.post('/flows', flowsFor({ port }), { 'Node-RED-Deployment-Type': 'nodes' });
    await expect.poll(streaming).toEqual(expected);
  }
  expect(red.log).toMatch(/\[caen-reader:Dock\] Connected to SIMULATOR, serial number \w+, firmware 1\.0\.0\./);
  expect(red.log).not.toMatch(/Dock\] Dock|\{"model/);
});

it('lists, shows, tests and checks the readers that instances define, each on its own connection', async () => {
  const fars = [await simulated(), await simulated()];
  fars[1].sim.field.add({ epc: EPC });
  const reader = { id: 'r', z: 's', type: 'caen-reader', name: '${DOOR}', host: '127.0.0.1', port: '${PORT}' };
  const envOf = (door) =>
    Object.entries({ DOOR: door + 1, PORT: fars[door].port }).map(([name, value]) => ({
      name,
      value: String(value),
      type: 'num',
    }));
  const red = await startNodeRed({
    flows: [tab, subflow, reader, stream('r'), instance('a', envOf(0), 'North'), instance('b', envOf(1), 'South')],
  });
  const get = async (path) => (await fetch(`${red.url}/caen/${path}`)).json();
  const post = async (path, body) => (await red.post(`/caen/${path}`, body)).json();
  await expect.poll(() => fars.map(({ sim }) => sim.streaming)).toEqual([true, true]);
  const running = await get('readers');
  expect(running).toMatchObject([
    { definition: 'r', name: 'North: 1' },
    { definition: 'r', name: 'South: 2' },
  ]);
  await expect.poll(async () => (await get(`readers/${running[1].id}/live`)).tags).toMatchObject([{ epc: EPC }]);
  const second = { id: 'new', host: '127.0.0.1', port: fars[1].port };
  expect([await post('test', reader), await post('test', second)]).toMatchObject([{ live: true }, { live: true }]);
  expect(await post('diagnose', second)).toMatchObject({ live: true, complete: true });
  expect(red.log.match(/Connected to/g)).toHaveLength(2);
  expect(red.log).not.toMatch(/\[error\]/);
});
