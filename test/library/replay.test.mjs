// A recording on its way through the simulator.
import { setImmediate as turn } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { direct } from '../support/direct-simulator.mjs';
import { EPC, failure, OTHER, readerFor, SHAPES, simulated } from '../support/rig.mjs';

/** Each read has an EPC that tells its time. */
const readsAt = (times, more) =>
  times.map((time) => ({ time, epc: String(time).padStart(8, '0'), rssi: -60, ...more }));
const every = (step, count) => Array.from({ length: count }, (_, i) => i * step);
const pulse = (start, end) => [start, end].map((time) => ({ time, pin: 0, level: time === start }));

async function playing(recording, options) {
  const bench = direct({ tags: 0, ...options });
  const finished = bench.sim.play(recording);
  finished.catch(() => undefined);
  await turn();
  const sent = [];
  bench.sim.on('read', ({ id }) => sent.push(Number(id) || (id === '00000000' ? 0 : id)));
  /** What the next ms bring. */
  const run = (ms) => (vi.advanceTimersByTime(ms), sent.splice(0));
  return { ...bench, finished, run };
}

it('waits for the first inventory, keeps the pace, and then gives the field back', async () => {
  const { sim, stream, run, finished } = await playing(readsAt([7000, 7500, 9000]));
  sim.field.add({ epc: EPC });
  run(5000);
  stream(0);
  expect([run(490), run(40), run(1460), run(20)]).toEqual([[7000], [7500], [], [9000]]);
  expect(new Set(run(100))).toEqual(new Set([EPC]));
  expect(await finished).toEqual({ reads: 3, changes: 0, duration: 2000 });
});

it('delivers the reads of a pause after it, even the last ones', async () => {
  const { stream, abort, run } = await playing(readsAt(every(100, 10)));
  stream(0);
  const before = run(250);
  abort();
  run(1500);
  stream(0);
  expect([before, run(20)]).toEqual([every(100, 3), every(100, 10).slice(3)]);
});

it('does not keep reads for an inventory that was stopped, or through an outage', async () => {
  const { sim, stream, abort, run, ask } = await playing(readsAt(every(1000, 9)));
  stream(0);
  run(500);
  abort();
  run(3000);
  stream(0);
  expect(run(1000)).toEqual([4000]);
  abort();
  run(1000);
  expect(ask('InventoryTag')).toMatchObject([{ id: '00005000' }]);
  stream(0);
  run(20);
  sim.dropLink();
  run(1000);
  sim.attach({ write() {}, close() {} });
  expect(run(1000)).toEqual([7000]);
});

it('gives each source the reads of its antennas, and heeds a mask', async () => {
  const recording = [...readsAt([0, 20], { antenna: 1 }), ...readsAt([30, 41]), ...readsAt([900])];
  const { stream, send, ask, abort, run } = await playing(recording, { habits: { oneAntenna: true } });
  stream(0, 6, { mask: '0000004' });
  expect(run(200)).toEqual([41]);
  abort();
  ask('SetSourceConfig', { source: 'Source_1', parameter: 'readCycle', value: 0 });
  send('InventoryTag', { source: 'Source_1', flags: 6 });
  expect(run(200)).toEqual([0, 20]);
});

it('holds each level of an input until it has been polled twice', async () => {
  const { stream, abort, ask, run, finished } = await playing([...pulse(0, 20), ...pulse(40, 60)]);
  const levels = every(1, 9).map(() => (stream(0), run(100), abort(), ask('GetIO')));
  expect(levels).toEqual([0, 1, 1, 0, 0, 1, 1, 0, 0]);
  expect(await finished).toMatchObject({ changes: 4 });
});

it.each(['generic', 'proton'])(
  'gives an edge at the first change of a pin, whatever the %s idles at',
  async (model) => {
    const changes = [true, false].map((level, pin) => ({ time: 1500, pin, level }));
    const { stream, abort, ask, run } = await playing([...readsAt([0]), ...changes], { model });
    const levels = every(1, 5).map(() => (stream(0), run(400), abort(), ask('GetIO') & 0b11));
    expect(levels.slice(2)).toEqual([0b10, 0b01, 0b01]);
  },
);

it('starts for a flow that only watches a pin, and ends for one that watches none', async () => {
  const watched = await playing(pulse(0, 300));
  expect(every(1, 7).map(() => (watched.run(250), watched.ask('GetIO')))).toEqual([0, 0, 0, 0, 0, 1, 1]);
  const { stream, run, finished } = await playing(pulse(0, 300));
  stream(0);
  run(2100);
  expect(await finished).toMatchObject({ changes: 2 });
});

it('plays up to a bad line, and gives way to another recording', async () => {
  const { sim, stream, run, finished } = await playing([...readsAt([0, 100]), { time: 150 }, ...readsAt([200])]);
  stream(0);
  expect(run(300)).toEqual([0, 100]);
  expect((await failure(finished)).message).toContain('Line 3');
  const first = sim.play(readsAt([1]));
  sim.play(readsAt([2]));
  await turn();
  expect([run(100), await first]).toEqual([[2], undefined]);
});

it.each(SHAPES)('reaches a Reader whole and in order, between commands, in the %s shape', async (shape) => {
  const tid = 'E28011602000000012345678';
  const recording = every(1, 600).map((time) => ({
    time,
    epc: time % 3 ? EPC : OTHER,
    antenna: time % 4,
    rssi: -(400 + time) / 10,
    tid: time % 2 ? tid : null,
  }));
  const { sim, port } = await simulated({ shape, recording, tags: 8 });
  const { reader, listen } = readerFor({ host: '127.0.0.1', port });
  await reader.connect();
  let played;
  sim.on('played', (result) => (played = result));
  const { reads } = listen({ tid: true });
  while (!played) await reader.command('GetPower');
  await reader.command('GetPower');
  const parts = ({ epc, antenna, rssi, tid }) => [epc, antenna, rssi, tid];
  expect(reads.map(parts)).toEqual(recording.map(parts));
});
