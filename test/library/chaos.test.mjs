// Random commands, streams, cuts, delays and restarts, on every model.
// The seed fixes what is tried; the timing is the machine's.
import { expect, it } from 'vitest';
import { CaenError } from '../../src';
import { MODEL_NAMES, MODELS } from '../../src/simulator/models';
import { seeded } from '../../src/simulator/random';
import { EFFORT, SEED } from '../support/property.mjs';
import { NO_REPLY, rig, SHAPES } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { hex, hex16 } from '../support/vectors.mjs';

const STEPS = 120;
const seeds = Array.from({ length: Math.ceil(EFFORT / 10) }, (_, i) => SEED + i);
const cases = seeds.flatMap((seed) =>
  // Each model gets both shapes, and another seed swaps which of them has the broken link.
  MODEL_NAMES.flatMap((model, m) =>
    SHAPES.map((shape, s) => ({ seed, model, shape, broken: (seed + m + s) % 2 === 0 })),
  ),
);
const [LAMP, HORN] = [2, 3];
const POWER = 300;
const [TWIN, NEWCOMER] = ['E00000000000000000000077', 'E00000000000000000000099'];

it.each(cases)('seed $seed, $model, shape $shape, broken link $broken', async ({ seed, model, shape, broken }) => {
  const [random, luck] = [seeded(seed), seeded(~seed)];
  const pick = (list, from = random) => list[Math.floor(from() * list.length)];
  const antennas = [0, 1, 2, 3].slice(0, MODELS[model].antennas);
  const settings = { power: POWER, antennas: { Source_0: antennas }, dwellTime: 20, outputs: [LAMP, HORN] };
  const timing = { timeout: broken ? 250 : 5000, heartbeat: 100, reconnectDelay: 1 };
  const { sim, reader, listen, log, sent } = await rig({ ...settings, ...timing }, { model, shape });
  const add = (epc, antenna, tid) => sim.field.add({ epc, tid, userSize: STEPS * 2 }, [antenna % antennas.length]);
  const tags = [0, 1, 2, 3].map((i) => add(`E0000000000000000000000${i}`, i));
  // Two blanks of one roll: the same EPC, and TIDs that differ in their last byte alone.
  const twins = [1, 2].map((i) => add(TWIN, pick(antennas), `E2801160200074CF085B000${i}`));
  const hornIsOn = () => Boolean(sim.device.outputs & sim.device.direction & (1 << HORN));
  await reader.gpio.write(HORN, false);
  reader.gpio.restAt(HORN, false);
  const mild = [{ delay: 15 }, { result: 200 }, { result: 203 }];
  const harsh = [
    NO_REPLY,
    { ignore: true },
    { delay: 320 },
    { close: true },
    { reply: (all) => all.subarray(0, 15), close: true },
    { reply: (all) => Buffer.concat([all, all]) },
    { reply: (all) => Buffer.concat([Buffer.of(9, 0, 0), all]) },
  ];
  // Without a broken link every read must come from a stream, so nothing may make the client fall back on rounds.
  const spared = ({ name }) => !broken && name.endsWith('SourceConfig');
  // A connect takes dozens of commands, and at the full odds few would get through.
  const odds = () => (reader.state === 'connected' ? 0.06 : 0.01);
  sim.faults.each = (request) =>
    luck() < odds() && !spared(request) ? pick(broken ? [...mild, ...harsh] : mild, luck) : undefined;
  if (broken) sim.faults.stream = (all) => (luck() < 0.1 ? all.subarray(0, Math.floor(luck() * all.length)) : all);

  const tapped = [];
  const { reads } = listen();
  reader.on('read', ({ epc }) => tapped.push(epc));
  const writes = [];
  const outcomes = [];
  let extra;
  for (let step = 0; step < STEPS; step++) {
    const tag = pick(tags);
    const write = (target = tag, choice = { epc: tag.epc }) => {
      // Each write has its own address and value, so the tags show afterwards where it went.
      const entry = { tag: target, address: step * 2, data: hex16(step + 1) };
      writes.push(entry);
      return reader.write({ ...entry, ...choice, bank: 'user' }).then(
        () => (entry.outcome = 'written'),
        (error) => (entry.outcome = error.code),
      );
    };
    const read = async () =>
      expect((await reader.read({ epc: tag.epc, bank: 'epc', address: 4, length: 12 })).data).toEqual(
        tag.banks[1].subarray(4, 16),
      );
    const twin = pick(twins);
    const byTid = () =>
      write(
        twin,
        pick([
          { epc: TWIN, tid: twin.tid },
          { mask: twin.tid, maskBank: 'tid' },
        ]),
      );
    // With several tags in the field, no tag at all may be written.
    const toOnly = () => write(null, { only: true });
    const other = pick([
      { source: 'Source_1', tid: true },
      { mask: 'E0', ...(broken && { maskBank: 'epc', phase: true }) },
    ]);
    const toggle = () => void (extra = extra ? extra.subscription.stop() : listen(other));
    const lamp = () => reader.gpio.write(LAMP, step % 2 === 0);
    const pulse = () => reader.gpio.pulse(HORN, 1 + Math.floor(random() * 60));
    const restart = () => broken && random() < 0.2 && sim.restart();
    const cut = () => broken && random() < 0.2 && sim.dropLink();
    const action = pick([write, write, write, byTid, toOnly, read, lamp, pulse, toggle, cut, restart]);
    outcomes.push(Promise.resolve(action()).catch((error) => error));
    await sleep(random() * 15);
    // Otherwise one outage could swallow the whole run.
    if (step % 15 === 14) await Promise.all(outcomes);
  }
  const errors = (await Promise.all(outcomes)).filter((outcome) => outcome instanceof Error);
  expect(errors.filter((error) => !(error instanceof CaenError) || error.code === 'INTERNAL_ERROR')).toEqual([]);

  sim.faults.each = sim.faults.stream = undefined;
  const eventually = (look) => expect.poll(look, { timeout: 20_000 });
  await eventually(hornIsOn).toBe(false);
  // A reader that shows as connected hears a new tag at its last antenna, with its settings in place.
  add(NEWCOMER, antennas.at(-1));
  const heard = () => reads.filter(({ epc }) => epc === NEWCOMER).length > 5;
  await eventually(() => [reader.state, heard(), sim.device.power]).toEqual(['connected', true, POWER]);
  await reader.gpio.pulse(HORN, 60_000);
  expect(hornIsOn()).toBe(true);
  await reader.close();
  expect([hornIsOn(), sim.streaming]).toEqual([false, false]);

  for (const { tag, address, data, outcome } of writes) {
    const arrivals = sent('WriteTagData_EPC_C1G2').filter((values) => values.address === address).length;
    const holders = sim.field.tags.filter((each) => hex(each.banks[3].subarray(address, address + 2)) === data);
    const changed = ['written', 'VERIFY_FAILED'].includes(outcome) ? [1] : outcome === 'OUTCOME_UNKNOWN' ? [0, 1] : [0];
    expect(changed, `${outcome} at ${address}`).toContain(holders.length);
    // A restart takes antennas out of the source, so a write can arrive and find no tag.
    expect(arrivals, `${outcome} at ${address}`).toBeLessThanOrEqual(
      outcome === 'TAG_NOT_PRESENT' ? 1 : changed.at(-1),
    );
    expect(holders.filter((holder) => holder !== tag).map(({ tid }) => tid)).toEqual([]);
  }
  expect(writes.some(({ outcome }) => outcome === 'written')).toBe(true);
  expect(tapped.filter((epc) => !sim.field.tags.some((tag) => tag.epc === epc))).toEqual([]);
  if (!broken) expect(tapped).toEqual(log.reads);
});
