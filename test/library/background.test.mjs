// The Reader's own work: it goes ahead of the queue, is tried again, and tells when it fails.
import { describe, expect, it } from 'vitest';
import { EPC, rig, SHAPES } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

const damaged = { reply: (reply) => (reply.writeUInt16BE(3, 8), reply) };
const codes = (errors) => errors.map((error) => error?.code);

describe('behind a full queue', () => {
  async function busy(before) {
    const bench = await rig({ queueLimit: 400 });
    await before?.(bench);
    bench.sim.faults.each = ({ name }) => (name === 'GetPower' ? { delay: 20 } : undefined);
    for (let i = 0; i < 400; i++) bench.reader.command('GetPower').catch(() => undefined);
    return bench;
  }
  const isStillBusy = ({ reader }) => expect(reader.stats.queueDepth).toBeGreaterThan(300);

  it('a pulse ends', async () => {
    const bench = await busy(({ reader }) => reader.gpio.pulse(2, 200));
    await expect.poll(() => bench.sim.device.outputs).toBe(0);
    isStillBusy(bench);
  });

  it('a watch sees a beam break', async () => {
    const bench = await busy();
    const seen = [];
    bench.reader.gpio.watch({ pin: 0, interval: 20, initial: true, change: (_, level) => seen.push(level) });
    for (const level of [false, true, false]) {
      bench.sim.setInput(0, level);
      await expect.poll(() => seen.at(-1)).toBe(level);
    }
    isStillBusy(bench);
  });

  it('rounds run, a channel is set up, and a source is looked at', async () => {
    const bench = await busy();
    const { reader } = bench;
    const states = [];
    const notifications = reader.notifications({ owner: 'test' }, () => undefined, states.push.bind(states));
    expect(await reader.sourceInfo('Source_1')).toEqual({ antennas: [1], session: 0, dwellTime: 200 });
    expect(await reader.rounds(3, {}, () => undefined).finished).toBe(true);
    await expect.poll(() => states).toEqual([expect.any(Number)]);
    await notifications.close();
    expect(bench.sim.channels.channels.size).toBe(0);
    isStillBusy(bench);
  });
});

it('does not let endless slow rounds starve the queue', async () => {
  const { reader, sim, sent } = await rig();
  sim.faults.each = ({ name }) => (name === 'InventoryTag' ? { delay: 100 } : undefined);
  reader.rounds(1000, {}, () => undefined);
  await Promise.all(Array.from({ length: 100 }, () => reader.command('GetPower')));
  expect(sent('InventoryTag').length).toBeLessThan(30);
});

it('proves the time of a round only after its reads, so that no tag in it is taken for gone', async () => {
  const { reader } = await rig();
  const order = [];
  const rounds = reader.rounds(1, {}, () => order.push('read'));
  rounds.prove(() => order.push('proof'));
  await rounds.finished;
  expect(order).toEqual(['read', 'proof']);
});

describe('the end of a pulse', () => {
  it.each([
    ['result 200', 'SetIO', { result: 200 }],
    ['another refusal', 'SetIO', { result: 102 }],
    ['a refused read', 'GetIO', { result: 210 }],
    ['silence', 'SetIO', { ignore: true }],
  ])('is tried again after %s', async (_, name, fault) => {
    const { reader, sim } = await rig({ timeout: 300 });
    await reader.gpio.pulse(2, 100);
    sim.faults.once(name, fault);
    expect(sim.device.outputs).toBe(0b100);
    await expect.poll(() => sim.device.outputs).toBe(0);
  });

  it('is tried again when the reader says yes and the pin stays on', async () => {
    const { reader, sim } = await rig();
    await reader.gpio.pulse(2, 50);
    let stuck = true;
    sim.faults.once('SetIO', { reply: (reply) => ((sim.device.outputs = 0b100), (stuck = false), reply) });
    await expect.poll(() => [stuck, sim.device.outputs]).toEqual([false, 0]);
  });

  it('tells once that it fails, and again when it is over', async () => {
    const { reader, sim, warnings } = await rig();
    const told = [];
    await reader.gpio.pulse(2, 50, true, { ended: (error) => told.push(error) });
    sim.faults.once('SetIO', { result: 102 }, 3);
    await expect.poll(() => codes(told)).toEqual(['UNKNOWN_ERROR', undefined]);
    expect([sim.device.outputs, warnings]).toEqual([0, [expect.stringMatching(/^Dock: .*pin 2 .*still be on/)]]);
  });

  it.each(SHAPES)('comes at close, when a %s stream takes 1.5 s to stop', async (shape) => {
    const { reader, sim, listen } = await rig({}, { shape });
    await reader.gpio.pulse(2, 60_000);
    sim.faults.once('InventoryTag', { stall: 1500 });
    listen();
    await expect.poll(() => sim.streaming).toBe(true);
    await reader.close();
    expect(sim.device.outputs).toBe(0);
  });

  it('comes at close after a refusal, and for a pulse that was just beginning', async () => {
    const { reader, sim, sent } = await rig();
    sim.faults.once('SetIO', { delay: 100 });
    sim.faults.once('SetIO', { result: 102 });
    const pulse = reader.gpio.pulse(2, 60_000);
    await expect.poll(() => sent('GetIO').length).toBe(1);
    await Promise.all([reader.close(), pulse]);
    expect([sent('SetIO')[0], sim.device.outputs]).toEqual([{ register: 0b100 }, 0]);
  });

  it('is warned of when the link is down at close', async () => {
    const { reader, sim, warnings } = await rig({ reconnectDelay: 5000 });
    await reader.gpio.pulse(2, 60_000);
    sim.dropLink();
    await expect.poll(() => reader.state).toBe('disconnected');
    await reader.close();
    expect(warnings).toEqual([expect.stringMatching(/pin 2 .* until the next connect/)]);
  });

  it('does not wait for the turn of the antennas', async () => {
    const { reader, sim, listen } = await rig({ dwellTime: 2000, minListen: 5000 });
    await reader.gpio.pulse(2, 300);
    const { subscription } = listen();
    await expect.poll(() => sim.device.outputs).toBe(0);
    expect(subscription.presumed).toBeLessThan(4000);
  });
});

describe.each([
  ['are refused', { result: 210 }, 'UNSUPPORTED'],
  ['get damaged replies', damaged, 'PROTOCOL_ERROR'],
])('when they all %s', (_, fault, code) => {
  it('rounds say so, and say when they work again', async () => {
    const { reader, sim } = await rig();
    const [reads, told] = [[], []];
    sim.faults.each = ({ name }) => (name === 'InventoryTag' ? fault : undefined);
    const rounds = reader.rounds(1, {}, reads.push.bind(reads), told.push.bind(told));
    await expect.poll(() => codes(told)).toEqual([code]);
    sim.faults.each = undefined;
    expect([await rounds.finished, codes(told), reads[0].epc]).toEqual([true, [code, undefined], EPC]);
  });

  it('pin polls say so, also to a watcher that comes later', async () => {
    const { reader, sim } = await rig();
    const told = [[], []];
    const watch = (list) => reader.gpio.watch({ interval: 10, change() {}, refused: (error) => list.push(error) });
    sim.faults.each = ({ name }) => (name === 'GetIO' ? fault : undefined);
    watch(told[0]);
    await expect.poll(() => codes(told[0])).toEqual([code]);
    watch(told[1]);
    sim.faults.each = undefined;
    await expect.poll(() => told.map(codes)).toEqual(Array(2).fill([code, undefined]));
  });
});

it('tells of rounds that never get an answer, but not of one outage', async () => {
  const { reader, sim } = await rig({ timeout: 150 });
  const [reads, told] = [[], []];
  reader.rounds(1_000_000, {}, reads.push.bind(reads), told.push.bind(told));
  sim.faults.once('InventoryTag', { close: true, reply: () => Buffer.alloc(0) });
  await expect.poll(() => reads.length).toBeGreaterThan(0);
  expect(told).toEqual([]);
  sim.faults.each = ({ name }) => (name === 'InventoryTag' ? { ignore: true } : undefined);
  await expect.poll(() => codes(told)).toEqual(['TIMEOUT']);
});

it('sets a channel up once after a reconnect, and leaves it alone', async () => {
  const { reader, sim, sent } = await rig();
  const reads = [];
  const options = { owner: 'test', readInterval: 10, notifyInterval: 10 };
  const notifications = reader.notifications(options, (read) => reads.push(read));
  await expect.poll(() => reads.length).toBe(2);
  sim.dropLink();
  await expect.poll(() => reads.length).toBe(4);
  await sleep(1200);
  expect([sent('AddReadTrigger').length, reads.length]).toEqual([2, 4]);
  await notifications.close();
});
