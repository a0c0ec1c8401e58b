// Random commands, streams, cuts and delays. The seed fixes what is tried; the timing is the machine's.
import { expect, it } from 'vitest';
import { CaenError } from '../../src';
import { seeded } from '../../src/simulator/random';
import { EFFORT, SEED } from '../support/property.mjs';
import { NO_REPLY, rig, SHAPES } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { hex, hex16 } from '../support/vectors.mjs';

const STEPS = 120;
const seeds = Array.from({ length: Math.ceil(EFFORT / 10) }, (_, i) => SEED + i);
const cases = seeds.flatMap((seed) =>
  SHAPES.flatMap((shape) => [true, false].map((broken) => ({ seed, shape, broken }))),
);

it.each(cases)('seed $seed, shape $shape, broken link $broken', async ({ seed, shape, broken }) => {
  const [random, luck] = [seeded(seed), seeded(~seed)];
  const pick = (list, from = random) => list[Math.floor(from() * list.length)];
  const { sim, reader, listen, log, sent } = await rig({ timeout: broken ? 250 : 5000, heartbeat: 100 }, { shape });
  const tags = [1, 2, 3].map((i) => sim.field.add({ epc: `E0000000000000000000000${i}`, userSize: STEPS * 2 }, [i]));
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
  sim.faults.each = () => (luck() < 0.08 ? pick(broken ? [...mild, ...harsh] : mild, luck) : undefined);
  if (broken) sim.faults.stream = (all) => (luck() < 0.1 ? all.subarray(0, Math.floor(luck() * all.length)) : all);

  const tapped = [];
  const { reads } = listen();
  reader.on('read', ({ epc }) => tapped.push(epc));
  const writes = [];
  const outcomes = [];
  let extra;
  for (let step = 0; step < STEPS; step++) {
    const tag = pick(tags);
    const write = () => {
      // Each write has its own address and value, so the tags show afterwards where it went.
      const entry = { tag, address: step * 2, data: hex16(step + 1) };
      writes.push(entry);
      return reader.write({ ...entry, epc: tag.epc, bank: 'user' }).then(
        () => (entry.outcome = 'written'),
        (error) => (entry.outcome = error.code),
      );
    };
    const read = async () =>
      expect((await reader.read({ epc: tag.epc, bank: 'epc', address: 4, length: 12 })).data).toEqual(
        tag.banks[1].subarray(4, 16),
      );
    const toggle = () => void (extra = extra ? extra.subscription.stop() : listen({ source: 'Source_1', tid: true }));
    const cut = () => broken && random() < 0.2 && sim.dropLink();
    const action = pick([write, write, write, read, () => reader.gpio.write(2, step % 2 === 0), toggle, cut]);
    outcomes.push(Promise.resolve(action()).catch((error) => error));
    await sleep(random() * 25);
  }
  const errors = (await Promise.all(outcomes)).filter((outcome) => outcome instanceof Error);
  expect(errors.filter((error) => !(error instanceof CaenError) || error.code === 'INTERNAL_ERROR')).toEqual([]);

  sim.faults.each = sim.faults.stream = undefined;
  const before = reads.length;
  await expect.poll(() => reads.length, { timeout: 20_000 }).toBeGreaterThan(before);
  await reader.close();

  for (const { tag, address, data, outcome } of writes) {
    const arrivals = sent('WriteTagData_EPC_C1G2').filter((values) => values.address === address).length;
    const holders = tags.filter((each) => hex(each.banks[3].subarray(address, address + 2)) === data);
    const possible =
      outcome === 'OUTCOME_UNKNOWN' ? [0, 1] : ['written', 'VERIFY_FAILED'].includes(outcome) ? [1] : [0];
    expect(possible, `${outcome} at ${address}`).toContain(arrivals);
    expect(holders).toEqual(arrivals ? [tag] : []);
  }
  expect(writes.some(({ outcome }) => outcome === 'written')).toBe(true);
  expect(tapped.filter((epc) => !sim.field.tags.some((tag) => tag.epc === epc))).toEqual([]);
  if (!broken) expect(tapped).toEqual(log.reads);
});
