import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const idle = { reader: { transport: 'simulator' } };
const count = { type: 'caen-count', wires: [['out'], ['side']] };
const inventory = { id: 'i', type: 'caen-inventory', mode: 'continuous', wires: [['n']] };

it('counts 500 tags twice over, with a few reports of progress', async () => {
  const { sim, send, ask, side } = await flow([inventory, count], { simulator: { rate: 2000 } });
  const expected = [...Array.from({ length: 500 }, () => sim.field.add().epc), OTHER];
  const ids = [];
  for (let i = 0; i < 2; i++) {
    side.length = 0;
    send({ action: 'start', expected });
    await expect
      .poll(() => side.at(-1)?.payload)
      .toMatchObject({ found: 500, expected: 501, unexpected: 1, running: true });
    hasReleasedFields('count progress', side.at(-1));
    const answer = await ask({ action: 'finish' });
    expect(answer.payload).toMatchObject({
      count: 501,
      missing: [{ epc: OTHER }],
      unexpected: [{ epc: EPC }],
      interrupted: false,
    });
    expect([answer.action, answer.payload.rows.length, side[0].payload.count < 500, side.length < 12]).toEqual([
      undefined,
      502,
      true,
      true,
    ]);
    hasReleasedFields('count', answer);
    ids.push(answer.payload.id);
  }
  expect(ids[0]).not.toBe(ids[1]);
  expect((await ask({ action: 'finish' })).error.message).toContain('"start"');
});

it('goes on through a restart with its list, and the next count starts empty', async () => {
  lastingStore();
  const first = await load([count], idle);
  first.send({ payload: { epc: 'BEEF0001' } });
  first.send({ payload: 'start', expected: [EPC, OTHER] });
  first.send({ payload: [{ epc: EPC }] });
  await expect.poll(() => first.side.at(-1)?.payload.found).toBe(1);
  await shutDown();
  const second = await load([count], idle);
  second.send({ payload: { epc: OTHER } });
  const { payload } = await second.ask({ action: 'finish' });
  expect(payload).toMatchObject({ id: first.side[0].payload.id, count: 2, complete: true, interrupted: true });
  await shutDown();
  const third = await load([count], idle);
  third.send({ action: 'start' });
  expect((await third.ask({ action: 'finish' })).payload).toMatchObject({ count: 0, rows: [], interrupted: false });
  expect(third.out).toHaveLength(1);
});

it('takes its items for the list, empties on reset, and keeps its count when a list is refused', async () => {
  const items = {
    id: 'stock',
    type: 'caen-items',
    table: `EPC;Name\n${EPC};Soap\n${OTHER};Rice`,
  };
  const { send, ask } = await load([items, { ...count, items: 'stock' }], idle);
  for (const msg of [{ action: 'start' }, { payload: { epc: OTHER } }, { action: 'reset' }, { payload: { epc: EPC } }])
    send(msg);
  expect((await ask({ action: 'start', expected: 'soap' })).error.code).toBe('INVALID_INPUT');
  const { rows } = (await ask({ action: 'finish' })).payload;
  expect(rows.map(({ status, name }) => [status, name])).toEqual([
    ['missing', 'Rice'],
    ['found', 'Soap'],
  ]);
});

it('is interrupted by a cable that is pulled just before the finish', async () => {
  const { sim, send, ask, side } = await flow([inventory, { ...count, expected: `${EPC}\n${OTHER}` }]);
  send({ action: 'start' });
  await expect.poll(() => side.at(-1)?.payload.found).toBe(1);
  sim.faults.unplugged = true;
  await sleep(100);
  expect((await ask({ action: 'finish' })).payload).toMatchObject({ complete: false, interrupted: true });
});

it('ticks a tag off by a TID that came after its first read, also through a restart', async () => {
  lastingStore();
  const [first, twin] = ['E2801160AAAA0001', 'E2801160AAAA0002'];
  const { send, side } = await load([count], idle);
  send({ action: 'start', expected: [{ tid: first }] });
  send({ payload: { epc: EPC, tid: null } });
  await expect.poll(() => side.at(-1)?.payload).toMatchObject({ count: 1, found: 0 });
  for (const tid of [first, twin]) send({ payload: { epc: EPC, tid } });
  await expect.poll(() => side.at(-1).payload).toMatchObject({ count: 2, found: 1, unexpected: 1 });
  await shutDown();
  const { payload } = await (await load([count], idle)).ask({ action: 'finish' });
  expect(payload).toMatchObject({ count: 2, missing: [], unexpected: [{ tid: twin }] });
});
