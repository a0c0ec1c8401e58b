import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, helper } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';

const READ = 'ReadTagData_EPC_C1G2';
const NODE = { type: 'caen-inventory', readBank: 'user', readLength: '2' };
const PRESENCE = { ...NODE, mode: 'continuous', output: 'presence', lostAfter: '300' };
const LONG = { timeout: 20_000 };
const other = (sim) => sim.field.add({ epc: OTHER, user: 'CAFE0102' });
const hex4 = (i) => i.toString(16).toUpperCase().padStart(4, '0');
const many = (count) => (sim) =>
  Array.from({ length: count }, (_, i) => sim.field.add({ epc: `AAAA${hex4(i)}`, user: hex4(i) }));

it.each(['read', 'list', 'presence'])('adds data and the chip to each %s of one round', async (output) => {
  const node = { ...NODE, output, tid: true, readAddress: '1', epcPrefix: OTHER };
  const { ask } = await flow([node], { prepare: other });
  const msg = await ask({});
  expect([msg.payload].flat()).toMatchObject([{ data: 'FE01', chip: { designer: 1, modelName: 'Monza R6' } }]);
  if (output === 'read') hasReleasedFields('read with memory', msg);
});

it('adds and reads nothing while the settings are off', async () => {
  const { ask, sent } = await flow([{ type: 'caen-inventory' }]);
  expect(Object.keys((await ask({})).payload).filter((key) => key === 'data' || key === 'chip')).toEqual([]);
  expect(sent(READ)).toEqual([]);
});

it.each(['read', 'list'])('reads a tag once a visit, for every %s', async (output) => {
  const node = { ...NODE, mode: 'continuous', output, interval: '400', lostAfter: '1000', epcPrefix: OTHER };
  const { payloads, sent, sim } = await flow([node], { prepare: other });
  const data = () =>
    payloads()
      .flat()
      .map((read) => read.data);
  await expect.poll(() => data().length).toBeGreaterThan(2);
  expect([new Set(data()), sent(READ).length]).toEqual([new Set(['CAFE']), 1]);
  const [tag] = sim.field.remove(OTHER);
  tag.write(3, 0, 'BEEF');
  await sleep(1500);
  sim.field.add(tag);
  await expect.poll(() => data().at(-1)).toBe('BEEF');
  expect(sent(READ)).toHaveLength(2);
});

it('gives null for a read that fails, holds no other tag up, and tries again', async () => {
  const prepare = (sim) => {
    other(sim);
    sim.faults.each = ({ name, values }) => (name === READ && values.id === EPC ? { result: 204 } : undefined);
  };
  const { payloads, sim, ask } = await flow([{ ...PRESENCE, lostAfter: '5000' }], { prepare });
  await expect.poll(() => payloads().length).toBe(2);
  expect(Object.fromEntries(payloads().map(({ epc, data }) => [epc, data]))).toEqual({ [EPC]: null, [OTHER]: 'CAFE' });
  sim.faults.each = undefined;
  const snapshot = async () => (await ask({ action: 'snapshot' })).payload.map(({ data }) => data).sort();
  await expect.poll(snapshot, LONG).toEqual(['0000', 'CAFE']);
});

it('keeps arrived before left when tags go before their turn', async () => {
  const prepare = (sim) => {
    many(200)(sim);
    sim.faults.each = ({ name }) => (name === READ ? { delay: 30 } : undefined);
  };
  const { payloads, sim, log, sent } = await flow([PRESENCE], { prepare, simulator: { rate: 20_000 } });
  await expect.poll(() => new Set(log.reads).size, LONG).toBe(201);
  sim.field.remove();
  await expect.poll(() => payloads().filter(({ event }) => event === 'left').length, LONG).toBeGreaterThanOrEqual(201);
  const events = Object.values(Object.groupBy(payloads(), ({ epc }) => epc)).map((own) =>
    own.map(({ event }) => event).join(),
  );
  expect(events.filter((text) => !/^(arrived,left,?)+$/.test(text))).toEqual([]);
  expect(sent(READ).length).toBeLessThan(201);
});

it('gives each of 2,000 arrivals its own data, with a short queue', { timeout: 40_000 }, async () => {
  const node = { ...PRESENCE, lostAfter: '60000', epcPrefix: 'AAAA' };
  const options = { prepare: many(2000), simulator: { rate: 4000 }, reader: { queueLimit: '10' } };
  const { payloads, sent } = await flow([node], options);
  await expect.poll(() => payloads().length, { timeout: 35_000 }).toBe(2000);
  await sleep(200);
  expect(payloads().filter(({ epc, data }) => data !== epc.slice(4))).toEqual([]);
  expect([payloads().length, sent(READ).length]).toEqual([2000, 2000]);
});

it.each([
  [false, ['0001', '0002']],
  [true, [null, null]],
])("never gives a tag its twin's data (the reader refuses masks: %s)", async (refusesTagMask, data) => {
  const prepare = (sim) =>
    [1, 2].map((i) => sim.field.add({ epc: OTHER, tid: `E2801160200000000000${hex4(i)}`, user: hex4(i) }));
  const { ask } = await flow([{ ...NODE, output: 'list', tid: true }], {
    prepare,
    simulator: { habits: { refusesTagMask } },
  });
  const twins = (await ask({})).payload.filter(({ epc }) => epc === OTHER).sort((a, b) => a.tid.localeCompare(b.tid));
  expect(twins.map((tag) => tag.data)).toEqual(data);
});

it('lets the arrivals that wait go when the link is lost, and when the node closes', async () => {
  const prepare = (sim) => {
    many(100)(sim);
    sim.faults.each = ({ name }) => (name === READ ? { delay: 100 } : undefined);
  };
  const options = { prepare, simulator: { rate: 20_000 }, reader: { timeout: '1000' } };
  const { payloads, side, sim, sent } = await flow(
    [
      { ...PRESENCE, lostAfter: '60000' },
      { ...PRESENCE, lostAfter: '60000', id: 'closing', wires: [['side']] },
    ],
    options,
  );
  await expect.poll(() => sent(READ).length, LONG).toBeGreaterThan(20);
  expect(side.length).toBeLessThan(101);
  await helper.getNode('closing').close();
  await expect.poll(() => side.length).toBe(101);
  sim.dropLink(60_000);
  await expect.poll(() => payloads().length, { timeout: 5000 }).toBe(101);
});

it('gives the last list of a node that closes the data that it has', async () => {
  const node = { ...NODE, mode: 'continuous', output: 'list', interval: '60000', epcPrefix: OTHER };
  const { payloads, sent, log } = await flow([node], { prepare: other });
  await expect.poll(() => sent(READ).length).toBe(1);
  const reads = log.reads.length;
  await expect.poll(() => log.reads.length).toBeGreaterThan(reads + 50);
  await helper.getNode('n').close();
  await expect.poll(() => payloads()).toMatchObject([[{ data: 'CAFE' }]]);
});
