// Tag nodes wired to their neighbours: a change reaches the tag that the user meant, once, or is reported.
import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, helper } from '../support/flow.mjs';
import { EPC, NO_REPLY, OTHER } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

const TWIN = 'E28011602000000000000002';
const WRITE = 'WriteTagData_EPC_C1G2';
const read = { type: 'caen-read', bank: 'user', length: 2 };
const write = { type: 'caen-write', bank: 'user', dataType: 'template', data: 'CAFE' };
const lock = { type: 'caen-lock', locks: { user: 'lock' } };
const isWritten = (tag) => tag.banks[3][0] === 0xca;

it('writes the tags of a later list, and not the pallet tag that was read first', async () => {
  const nodes = [read, { id: 'list', type: 'caen-command', command: 'InventoryTag', params: { source: 'Source_1' } }];
  const { ask, sim, tag } = await flow([...nodes, { ...write, id: 'write' }]);
  const boxes = [1, 2, 3, 4].map(() => sim.field.add({}, [1]));
  const pallet = await ask({ payload: { epc: EPC, tid: tag.tid, source: 'Source_0' } });
  const list = await ask(structuredClone(pallet), 'list');
  expect(['epc', 'tid', 'source', '_tag'].filter((name) => name in list)).toEqual([]);
  for (const payload of list.payload.slice(0, 2)) await ask({ ...list, payload }, 'write');
  // The same where the list came from a node of another package, which leaves the pallet's properties in place.
  for (const payload of list.payload.slice(2)) await ask({ ...pallet, payload }, 'write');
  const bare = await ask({ ...pallet, payload: { epc: boxes[0].epc }, parts: { index: 0 } }, 'write');
  expect([bare.error.code, isWritten(tag), boxes.map(isWritten)]).toEqual([
    'INVALID_INPUT',
    false,
    Array(4).fill(true),
  ]);
});

it('writes the boxes of an inventory that follows the read of a pallet tag on another source', async () => {
  const { ask, sim, tag } = await flow(
    [
      { ...read, select: 'only', source: 'Source_0', wires: [['list']] },
      { id: 'list', type: 'caen-inventory', output: 'list', source: 'Source_1' },
      { ...write, id: 'write' },
    ],
    { reader: { antennas0: '0' } },
  );
  const boxes = [1, 2, 3].map(() => sim.field.add({}, [1]));
  const list = await ask();
  for (const payload of list.payload) await ask({ ...list, payload }, 'write');
  expect([tag, ...boxes].map(isWritten)).toEqual([false, true, true, true]);
});

it('follows a tag to its new EPC, and obeys a msg.epc that the flow sets', async () => {
  const { ask, sim, tag } = await flow([
    { ...write, target: 'epc', data: 'CAFE0001' },
    { ...write, id: 'write' },
  ]);
  const other = sim.field.add({ epc: OTHER });
  const renamed = await ask({ payload: { epc: EPC, tid: tag.tid, reader: 'Dock', source: 'Source_0' } });
  await ask(structuredClone(renamed), 'write');
  expect([tag.epc, isWritten(tag), isWritten(other)]).toEqual(['CAFE0001', true, false]);
  await ask({ ...renamed, epc: OTHER }, 'write');
  expect(isWritten(other)).toBe(true);
});

it.each(['order-17', '12345678', 17, 'e2345678-1234-1234-1234-123456789abc'])(
  'leaves a foreign msg.tid %j alone, and still keeps to its tag',
  async (tid) => {
    const { ask, sim, tag } = await flow([write, { ...read, id: 'only', select: 'only' }]);
    expect((await ask({ epc: EPC, tid })).error).toBeUndefined();
    tag.banks[3].fill(0);
    const first = await ask({ tid }, 'only');
    const twin = sim.field.add({ epc: EPC, tid: TWIN }, [0], -40);
    expect([(await ask(first)).tid, isWritten(tag), isWritten(twin)]).toEqual([tid, true, false]);
  },
);

it('takes a read with a TID through read, write, lock and command to that tag alone', async () => {
  const params = { bank: 'user', address: 2, data: 'BEEF' };
  const { ask, sim, tag, status } = await flow([
    { ...read, wires: [['write']] },
    { ...write, id: 'write', wires: [['lock']] },
    { ...lock, id: 'lock', wires: [['command']] },
    { id: 'command', type: 'caen-command', command: 'G2Write', params },
  ]);
  const meant = sim.field.add({ epc: EPC, tid: TWIN }, [0], -70);
  hasReleasedFields('tag of a read', await ask({ payload: { epc: EPC, tid: TWIN } }));
  const held = [meant, tag].map(({ banks, locks }) => [banks[3].toString('hex', 0, 4), locks & 3]);
  expect(held).toEqual([
    ['cafebeef', 2],
    ['00000000', 0],
  ]);
  await expect
    .poll(() => ['n', 'write', 'lock'].map((id) => status(id).text))
    .toEqual(['status.read', 'status.wrote.memory', 'status.locked']);
});

it.each([
  [{ select: 'only' }, {}],
  [{ bank: 'tid', length: 12 }, { epc: EPC }],
])('keeps a twin that arrives after a read with %j out of the next node', async (settings, msg) => {
  const { ask, sim, tag } = await flow([
    { ...read, ...settings },
    { ...write, id: 'write' },
  ]);
  const first = await ask(msg);
  const twin = sim.field.add({ epc: EPC, tid: TWIN }, [0], -40);
  await ask(first, 'write');
  expect([isWritten(tag), isWritten(twin)]).toEqual([true, false]);
});

it('acts on no departure', async () => {
  const command = {
    id: 'command',
    type: 'caen-command',
    command: 'G2Write',
    params: { bank: 3, address: 0, data: 'CAFE' },
  };
  const nodes = [
    write,
    { ...write, id: 'only', select: 'only' },
    { ...read, id: 'read' },
    { ...lock, id: 'lock' },
    command,
  ];
  const { send, ask, log, out, caught } = await flow(nodes);
  for (const event of ['left', 'lost', 'purged'])
    for (const { id } of nodes) send({ payload: { epc: EPC, event } }, id);
  await ask({ payload: { epc: EPC, event: 'arrived' } });
  await sleep(50);
  expect([out.length, caught, log.commands.filter(({ name }) => /Write|Lock/.test(name)).length]).toEqual([1, [], 1]);
});

it('logs the writes that a full deploy cuts short, although the flow has a Catch node', async () => {
  const { sim, send, sent, logged } = await flow([write]);
  sim.faults.once(WRITE, NO_REPLY);
  for (let i = 0; i < 3; i++) send({ epc: EPC });
  await expect.poll(() => sent(WRITE).length).toBe(1);
  await helper.setFlows([], 'full');
  expect(logged('WARN')).toEqual([
    expect.stringMatching(new RegExp(`stopped during its work on the tag ${EPC}.*may have been carried out`)),
    expect.stringContaining('2 messages were not carried out'),
  ]);
});

it.each(['read', 'list'])('lets a foreign msg.tid, and no TID, through an inventory (%s)', async (output) => {
  const { ask, tag } = await flow([{ type: 'caen-inventory', output }]);
  expect([(await ask({ tid: 'order-17' })).tid, (await ask({ tid: tag.tid })).tid]).toEqual(['order-17', undefined]);
});
