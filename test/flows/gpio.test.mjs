import { expect, it } from 'vitest';
import { flow, helper } from '../support/flow.mjs';

const gpio = { type: 'caen-gpio' };
const [ON, OFF] = [
  { fill: 'blue', text: 'on' },
  { fill: 'grey', text: 'off' },
];

/** A reader whose pins are inputs after a reset and idle high, with pins 4 and 5 as its outputs. */
async function onIon(nodes) {
  const bench = await flow(nodes, { simulator: { model: 'ion' } });
  await helper.getNode('r').reader.configure({ outputs: [4, 5] });
  return { ...bench, level: (pin) => (bench.sim.device.outputs >> pin) & 1 };
}

it.each([true, false])('starts off, pulses and rests off, with activeLow %s', async (activeLow) => {
  const { ask, level, status } = await onIon([{ ...gpio, mode: 'pulse', pin: 4, duration: 800, activeLow }]);
  const [on, off] = activeLow ? [0, 1] : [1, 0];
  expect([level(4), status().text]).toEqual([off, 'no result yet']);
  await ask();
  expect(level(4)).toBe(on);
  await expect.poll(status).toMatchObject(ON);
  await expect.poll(() => [level(4), status()]).toMatchObject([off, OFF]);
});

it('inverts writes, reads and watches with activeLow, but not the register', async () => {
  const nodes = ['write', 'read'].map((mode) => ({ ...gpio, id: mode, mode, activeLow: true }));
  const watch = { ...gpio, mode: 'watch', pin: 0, interval: 10, debounce: 0, activeLow: true, wires: [['side']] };
  const { ask, level, sim, payloads, side, status } = await onIon([...nodes, watch]);
  await ask({ pin: 5, payload: 'on' }, 'write');
  expect([level(5), (await ask({ pin: 5 }, 'read')).payload]).toEqual([0, true]);
  await ask({ payload: [false, false, false, false, true] }, 'write');
  const { payload, pins } = await ask({}, 'read');
  expect([level(4), level(5), payload & 0b110000, pins.slice(4, 6)]).toEqual([0, 1, 0b100000, [true, false]]);
  await expect.poll(status).toMatchObject(OFF);
  sim.setInput(0, false);
  await expect.poll(() => [payloads(side), status()]).toMatchObject([[true], ON]);
});

it('turns red and tells a Catch node while a pulse cannot be ended', async () => {
  const { ask, sim, status, caught } = await flow([{ ...gpio, mode: 'pulse', pin: 2, duration: 300 }]);
  await ask();
  sim.faults.each = ({ name }) => (name === 'SetIO' ? { result: 102 } : undefined);
  await expect.poll(status).toMatchObject({ fill: 'red', text: 'UNKNOWN_ERROR' });
  sim.faults.each = undefined;
  await expect.poll(() => [sim.device.outputs, status()]).toMatchObject([0, OFF]);
  expect(caught).toMatchObject([{ error: { message: expect.stringContaining('may still be on') } }]);
});

it('does not go on showing a lamp as on that a restart has put out', async () => {
  const { ask, sim, status } = await onIon([{ ...gpio, mode: 'write', pin: 4 }]);
  await ask({ payload: true });
  await expect.poll(status).toMatchObject(ON);
  sim.restart();
  sim.dropLink();
  await expect.poll(status).toMatchObject(OFF);
});
