// Node-RED hands a message over in a later turn of its loop, so a deploy can stop a node while one is on its way to it.
import { expect, it } from 'vitest';
import { helper, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const idle = { reader: { transport: 'simulator' } };
const source = { id: 'source', type: 'helper', wires: [['n']] };
const move = { id: 'a', event: 'moved', epc: EPC, zone: 'Shelf', time: 1 };

/** Stops the node just after these messages have been sent to it, and gives the flow after a restart. */
async function stopAmid(node, messages, before) {
  lastingStore();
  const first = await load([source, node], idle);
  await before?.(first);
  for (const msg of messages) helper.getNode('source').send(msg);
  await helper.getNode('n').close();
  await sleep(50);
  expect([first.caught, first.logged('ERROR')]).toEqual([[], []]);
  await shutDown();
  return load([node], idle);
}

it.each([
  [{ type: 'caen-outbox' }, move, move],
  [{ type: 'caen-epcis', readPoint: '9521141000014' }, move, { bizStep: 'storing' }],
  [{ type: 'caen-tracker' }, { epc: EPC }, { epc: EPC, event: 'arrived' }],
])('%j sends, once, what comes of a message that reached it as it stopped', async (node, payload, sent) => {
  const { payloads } = await stopAmid(node, [{ payload }], () => sleep(100));
  await expect.poll(payloads).toMatchObject([sent]);
  await sleep(200);
  expect(payloads()).toHaveLength(1);
});

it('a count has the read that reached it as it stopped', async () => {
  const count = { type: 'caen-count', wires: [['out'], ['side']] };
  const { ask } = await stopAmid(count, [{ payload: { epc: EPC } }], async ({ send, side }) => {
    send({ action: 'start' });
    await expect.poll(() => side.length).toBe(1);
  });
  expect((await ask({ action: 'finish' })).payload.count).toBe(1);
});

it('a portal has the list that reached it as it stopped', async () => {
  const portal = { type: 'caen-portal', trigger: 'signal', wires: [[], ['out']] };
  const { send, payloads } = await stopAmid(portal, [{ expected: [EPC] }]);
  await sleep(200);
  for (const payload of [true, false]) send({ payload });
  await expect.poll(payloads).toMatchObject([{ missing: [{ epc: EPC }] }]);
});

it('a tracker that is stopped before it has its tags leaves them as they were', async () => {
  lastingStore();
  const nodes = [{ type: 'caen-tracker' }];
  const first = await load(nodes, idle);
  first.send({ payload: { epc: EPC, reader: 'Shelf' } });
  await expect.poll(() => first.out.length).toBe(1);
  await shutDown();
  (await load(nodes, idle)).send({ payload: [EPC, OTHER].map((epc) => ({ epc, reader: 'Yard' })) });
  await shutDown();
  const { ask, out } = await load(nodes, idle);
  expect((await ask({ action: 'snapshot' })).payload).toMatchObject([{ epc: EPC, zone: 'Shelf' }]);
  expect(out).toHaveLength(1);
});
