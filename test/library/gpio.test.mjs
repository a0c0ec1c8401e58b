import { expect, it } from 'vitest';
import { codeOf, NO_REPLY, readerFor, rig } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

it('lets two writes to different pins both stand', async () => {
  const { reader } = await rig();
  await Promise.all([reader.gpio.write(2, true), reader.gpio.write(3, 'on')]);
  expect(await reader.gpio.readAll()).toBe(0b1100);
});

it('lets them stand on a model whose GetIO shows only the inputs', async () => {
  const { reader, sim } = await rig();
  sim.faults.each = ({ name }) => (name === 'GetIO' ? { reply: (reply) => reply.fill(0, 24, 28) } : undefined);
  await Promise.all([reader.gpio.write(2, true), reader.gpio.write(3, true)]);
  expect(sim.device.outputs).toBe(0b1100);
  await reader.gpio.write(2, false);
  expect(sim.device.outputs).toBe(0b1000);
});

it('says so when a pin is an input, and can make it an output', async () => {
  const { reader } = await rig();
  expect(await codeOf(reader.gpio.write(0, true))).toBe('VERIFY_FAILED');
  await reader.gpio.setDirection(0, 'output');
  await reader.gpio.write(0, true);
  expect([await reader.gpio.read(0), await reader.command('GetIODirection')]).toEqual([true, 0b1101]);
});

it.each([
  ['by itself', 50, () => undefined],
  ['at close', 60_000, ({ reader }) => reader.close()],
  ['after an outage that outlasts the timeout', 50, ({ sim }) => sim.dropLink(700)],
])('ends a pulse %s', async (_, duration, then) => {
  const bench = await rig({ timeout: 300 });
  await bench.reader.gpio.pulse(2, duration);
  expect(bench.sent('SetIO')[0]).toEqual({ register: 0b100 });
  await then(bench);
  await expect.poll(() => bench.sim.device.outputs).toBe(0);
});

it('leaves the end of a pulse to the next Reader, if it is closed in an outage', async () => {
  const { reader, sim, port } = await rig({ reconnectDelay: 5000 });
  await reader.gpio.pulse(2, 60_000);
  sim.dropLink();
  await expect.poll(() => reader.state).toBe('disconnected');
  await reader.close();
  expect(sim.device.outputs).toBe(0b100);
  readerFor({ host: '127.0.0.1', port }).reader.open();
  await expect.poll(() => sim.device.outputs).toBe(0);
});

it('ends a pulse whose start got no answer', async () => {
  const { reader, sim } = await rig({ timeout: 300 });
  sim.faults.once('SetIO', NO_REPLY);
  expect(await codeOf(reader.gpio.pulse(2, 50))).toBe('OUTCOME_UNKNOWN');
  await expect.poll(() => sim.device.outputs).toBe(0);
});

it('lets a write take the place of a pulse', async () => {
  const { reader, sim } = await rig();
  await Promise.all([reader.gpio.pulse(2, 200), reader.gpio.write(2, true)]);
  await sleep(350);
  expect(sim.device.outputs).toBe(0b100);
});

it('serves all watchers with one poll, leaves outputs and bounces out, and resumes after an outage', async () => {
  const { reader, sim, sent } = await rig();
  const seen = { one: [], all: [], slow: [] };
  let polls = 0;
  // Pin 1 is high for a single poll.
  sim.faults.each = ({ name }) => void (name === 'GetIO' && sim.setInput(1, ++polls === 3));
  const watch = (name, options) =>
    reader.gpio.watch({ interval: 10, change: (...change) => seen[name].push(change), ...options });
  const stops = [watch('one', { pin: 0, initial: true }), watch('all'), watch('slow', { pin: 1, debounce: 5 })];
  await expect.poll(() => polls).toBeGreaterThan(4);
  await reader.gpio.write(2, true);
  sim.dropLink();
  sim.setInput(0, true);
  await expect
    .poll(() => seen.one)
    .toEqual([
      [0, false],
      [0, true],
    ]);
  // With a poll each, no watcher but one would have seen that pin high.
  expect(seen).toMatchObject({
    all: [
      [1, true],
      [1, false],
      [0, true],
    ],
    slow: [],
  });
  stops.forEach((stop) => stop());
  await reader.command('GetPower');
  const count = sent('GetIO').length;
  await sleep(60);
  expect(sent('GetIO')).toHaveLength(count);
});
