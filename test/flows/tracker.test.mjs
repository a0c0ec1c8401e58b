import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flowOf, helper, load } from '../support/flow.mjs';
import { EPC, OTHER, simulated } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const idle = { reader: { transport: 'simulator' } };
const brief = (messages) =>
  messages.flatMap(({ payload: { event, epc, zone } }) => (event ? `${epc} ${event} ${zone}` : []));

/** Two readers, Dock and Yard, into one tracker. */
async function rooms(tracker, inventory) {
  const [dock, yard] = [await simulated(), await simulated()];
  const address = ({ port }) => ({ host: '127.0.0.1', port, antennas0: '0, 1' });
  const nodes = (more) => [
    {
      id: 'r2',
      type: 'caen-reader',
      name: 'Yard',
      ...address(yard),
    },
    ...['r', 'r2'].map((reader) => ({
      id: `i${reader}`,
      type: 'caen-inventory',
      mode: 'continuous',
      reader,
      wires: [['n']],
      ...inventory,
    })),
    { type: 'caen-tracker', lostAfter: 600, ...tracker, ...more },
  ];
  return {
    dock: dock.sim,
    yard: yard.sim,
    start: () => load(nodes(), { reader: address(dock) }),
    deploy: (more) => helper.setFlows(flowOf(nodes(more), address(dock)), 'nodes'),
  };
}

it.each([{}, { output: 'list', interval: 200 }])(
  'follows a tag through zones, and keeps those of a dead reader, from %j',
  async (inventory) => {
    const zones = [
      { name: 'Shelf', reader: 'r', antennas: '0' },
      { name: 'Outside', reader: 'Dock', antennas: '1' },
      { name: 'Outside', reader: 'Yard' },
    ];
    const { dock, yard, start } = await rooms({ zones, topic: '{{zone}}/{{event}}' }, inventory);
    dock.field.add({ epc: EPC });
    yard.field.add({ epc: OTHER });
    const { out, ask, status, logged } = await start();
    await expect.poll(() => brief(out).sort()).toEqual([`${EPC} arrived Shelf`, `${OTHER} arrived Outside`]);
    yard.faults.unplugged = true;
    dock.field.add({ epc: EPC }, [1]);
    await expect.poll(() => out[2]).toMatchObject({ topic: 'Outside/moved', payload: { epc: EPC, from: 'Shelf' } });
    hasReleasedFields('tracker event', out[2]);
    dock.field.remove();
    await expect.poll(() => status().fill).toBe('red');
    await expect.poll(() => brief(out).slice(3)).toEqual([`${EPC} left Outside`]);
    const answer = await ask({ action: 'snapshot', epc: EPC });
    expect(answer.payload).toMatchObject([{ epc: OTHER, zone: 'Outside', present: true, stale: true }]);
    expect([answer.action, answer.epc, brief(out).length, logged('WARN')]).toEqual([undefined, undefined, 4, []]);
  },
);

it('repeats no arrival after a deploy or a restart, and reports what went meanwhile once its reader is back', async () => {
  lastingStore();
  const { dock, start, deploy } = await rooms();
  for (const epc of [EPC, OTHER]) dock.field.add({ epc });
  const first = await start();
  await expect.poll(() => first.out.length).toBe(2);
  await deploy({ name: 'Changed' });
  await sleep(1200);
  expect(first.out).toHaveLength(2);
  await shutDown();

  dock.field.remove(OTHER);
  dock.dropLink(1500);
  const { out, ask } = await start();
  await sleep(1200);
  expect((await ask({ action: 'snapshot' })).payload).toMatchObject(Array(2).fill({ present: true, stale: true }));
  await expect.poll(() => brief(out)).toEqual([`${OTHER} left Dock`]);
  await sleep(1000);
  expect(brief(out)).toHaveLength(1);
});

it('sends the event that a deploy caught on its way to the disk, once', async () => {
  const nodes = (name) => [{ type: 'caen-tracker', name }];
  const { send, ask, out } = await load(nodes('First'), idle);
  await ask({ action: 'snapshot' });
  send({ payload: { epc: EPC, reader: 'far' } });
  await helper.setFlows(flowOf(nodes('Second'), idle.reader), 'nodes');
  send({ payload: { epc: EPC, reader: 'far' } });
  await expect.poll(() => brief(out)).toEqual([`${EPC} arrived far`]);
  await sleep(300);
  expect(brief(out)).toHaveLength(1);
});

it("gives a tool crib's table: what is in, what is out and what was never seen", async () => {
  const table = `EPC,Tool\n${EPC},Drill\n${OTHER},Saw\nCAFE0001,Level`;
  const items = { id: 'tools', type: 'caen-items', table };
  const { send, ask, out } = await load([items, { type: 'caen-tracker', items: 'tools', lostAfter: 100 }], idle);
  for (const epc of [OTHER, 'BEEF0001']) send({ payload: { epc, reader: 'Crib', time: 5 } });
  await expect.poll(() => out.length).toBe(4);
  expect(out[0].payload.item.Tool).toBe('Saw');
  send({ payload: { epc: EPC, reader: 'Crib' } });
  const answer = await ask({ payload: 'snapshot' });
  const rows = answer.payload.map(({ item, zone, present, lastSeen }) => [item.Tool, zone, present, lastSeen]);
  expect(rows.sort()).toEqual([
    ['Drill', 'Crib', true, expect.any(Number)],
    ['Level', null, false, null],
    ['Saw', 'Crib', false, 5],
  ]);
  hasReleasedFields('tracker snapshot', answer);
});

it.each([
  [{ remember: false }, {}],
  [{}, { action: 'reset' }],
])('starts empty with %j after %j', async (settings, msg) => {
  lastingStore();
  const nodes = [{ type: 'caen-tracker', ...settings }];
  const first = await load(nodes, idle);
  first.send({ payload: { epc: EPC } });
  await expect.poll(() => first.out.length).toBe(1);
  first.send({ payload: { epc: EPC }, ...msg });
  await sleep(100);
  await shutDown();
  expect((await (await load(nodes, idle)).ask({ action: 'snapshot' })).payload).toEqual([]);
});

it('announces nothing from a store that it cannot read', async () => {
  const folder = lastingStore();
  const nodes = [{ type: 'caen-tracker' }];
  const first = await load(nodes, idle);
  first.send({ payload: { epc: EPC } });
  await expect.poll(() => first.out.length).toBe(1);
  await shutDown();
  writeFileSync(join(folder, 'level', 'CURRENT'), 'damaged');
  const { send, ask, out, caught, status } = await load(nodes, idle);
  for (let i = 0; i < 500; i++) send({ payload: { epc: EPC } });
  expect((await ask({ action: 'snapshot' })).error.code).toBe('STORE_FAILED');
  expect([out, status().fill, caught.length < 30]).toEqual([[], 'red', true]);
});

it('refuses what is no read, and warns once of an antenna in no zone', async () => {
  const { send, ask, logged, out } = await load(
    [{ type: 'caen-tracker', zones: [{ name: 'Shelf', antennas: '0' }] }],
    idle,
  );
  expect((await ask({ payload: 7 })).error.message).toContain('tag read');
  expect((await ask({ payload: { epc: EPC, event: 'arrived' } })).error.message).toContain('every read');
  for (let i = 0; i < 3; i++) send({ payload: { epc: EPC, reader: 7, antenna: '2', count: 'many' } });
  await ask({ action: 'snapshot' });
  expect([logged('WARN'), brief(out)]).toEqual([[expect.stringContaining('Antenna 2 of "7"')], []]);
});

it('keeps the order of a flood of reads that comes before its store is open', async () => {
  const { send, ask, out } = await load([{ type: 'caen-tracker' }], idle);
  const epcs = Array.from({ length: 300 }, (_, i) => i.toString().padStart(24, '0'));
  for (const epc of epcs) send({ payload: { epc, reader: 'Dock' } });
  expect((await ask({ action: 'snapshot' })).payload.map(({ epc }) => epc)).toEqual(epcs);
  expect(brief(out)).toEqual(epcs.map((epc) => `${epc} arrived Dock`));
});
