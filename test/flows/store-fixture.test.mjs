// A store in the first format, which every later release must open. scripts/store-fixture.mjs writes it.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { FACTORY, GTIN } from '../support/commission.mjs';
import { helper, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const FIXTURE = join(root, 'test/fixtures/store-1');

const through = (epc) => [0, 0, 0, 1, 1, 1].map((antenna, i) => ({ epc, antenna, rssi: -50, time: 100 * i }));
const tidOf = (number) => `E2801160200000000000000${number}`;

/** Puts a blank tag in the place of all others, and gives the serial that it gets, or the error. */
async function label({ ask }, number, msg = {}, fault) {
  const { field, faults } = helper.getNode('r').simulator;
  field.remove();
  field.add({ epc: FACTORY, tid: tidOf(number) });
  if (fault) faults.once('WriteTagData_EPC_C1G2', fault);
  const { error, payload } = await ask(msg, 'commission');
  return error?.code ?? payload.gs1.serial;
}

/** For each kind of node that uses the store: the node, how it fills the store, and what it must then remember. */
const USERS = [
  {
    node: { id: 'outbox', type: 'caen-outbox', keyProperty: 'topic', wires: [['side'], ['side'], ['out']] },
    async fill({ send, side }) {
      send({ topic: 'refused', payload: 1 }, 'outbox');
      send({ topic: 'waiting', payload: { bytes: Buffer.from([1, 2]), at: new Date(5) } }, 'outbox');
      const sent = (topic) => side.find((msg) => msg.topic === topic);
      await expect.poll(() => sent('refused')).toBeDefined();
      send({ ...sent('refused'), statusCode: 400 }, 'outbox');
      await expect.poll(() => sent('waiting')).toBeDefined();
    },
    async check({ send, ask }) {
      send({ topic: 'refused', payload: 'a repeat' }, 'outbox');
      send({ topic: 'new' }, 'outbox');
      expect((await ask({ action: 'list' }, 'outbox')).payload).toMatchObject({
        waiting: 2,
        refused: 1,
        messages: [
          { key: 'waiting', message: { payload: { bytes: Buffer.from([1, 2]), at: new Date(5) } } },
          { key: 'new' },
        ],
        refusals: [{ key: 'refused', message: { payload: 1 }, refusal: { reason: 'HTTP 400' } }],
      });
    },
  },
  {
    node: { id: 'commission', type: 'caen-commission', gtin: GTIN, companyPrefixLength: 7, wires: [['out'], ['out']] },
    async fill(flow) {
      expect([await label(flow, 1), await label(flow, 2, { serial: 3 })]).toEqual(['1', '3']);
      expect(await label(flow, 3, {}, { reply: () => Buffer.alloc(0), close: true })).toBe('OUTCOME_UNKNOWN');
    },
    async check(flow) {
      const { payload } = await flow.ask({ action: 'journal' }, 'commission');
      expect(payload).toMatchObject([
        { status: 'finished', gtin: GTIN, serial: '1', tid: tidOf(1), oldEpc: FACTORY, reader: 'Dock' },
        { status: 'finished', serial: '3', tid: tidOf(2) },
        { status: 'unfinished', serial: '2', tid: tidOf(3), error: 'OUTCOME_UNKNOWN' },
      ]);
      expect(await label(flow, 1)).toBe('ALREADY_COMMISSIONED');
      expect(await label(flow, 4, { serial: 1 })).toBe('ALREADY_COMMISSIONED');
      expect([await label(flow, 4), await label(flow, 3)]).toEqual(['4', '2']);
    },
  },
  {
    node: { id: 'tracker', type: 'caen-tracker', zones: [{ name: 'Shelf', reader: 'Far', antennas: '1' }] },
    async fill({ send, out }) {
      send({ payload: { epc: EPC, reader: 'Far', antenna: 1, rssi: -50 } }, 'tracker');
      await expect.poll(() => out).toMatchObject([{ payload: { event: 'arrived', zone: 'Shelf' } }]);
    },
    async check({ send, ask, out }) {
      const { payload } = await ask({ action: 'snapshot' }, 'tracker');
      expect(payload).toMatchObject([{ epc: EPC, zone: 'Shelf', present: true }]);
      for (const epc of [EPC, OTHER]) send({ payload: { epc, reader: 'Far', antenna: 1, rssi: -50 } }, 'tracker');
      const arrivals = () => out.filter(({ payload }) => payload.event).map(({ payload }) => payload.epc);
      await expect.poll(arrivals).toEqual([OTHER]);
    },
  },
  {
    node: { id: 'count', type: 'caen-count', wires: [['out'], ['side']] },
    async fill({ send, side }) {
      send({ action: 'start', expected: [EPC, OTHER] }, 'count');
      send({ payload: [{ epc: EPC }, { epc: 'BEEF0001' }] }, 'count');
      await expect.poll(() => side.some(({ payload }) => payload?.found === 1)).toBe(true);
    },
    async check({ ask }) {
      expect((await ask({ action: 'finish' }, 'count')).payload).toMatchObject({
        count: 2,
        complete: false,
        missing: [{ epc: OTHER }],
        unexpected: [{ epc: 'BEEF0001' }],
      });
    },
  },
  // It is last, because the pass that the stop cuts short is sent, and forgotten, at the next start.
  {
    node: { id: 'portal', type: 'caen-portal', outer: '0', inner: '1', quietTime: 1500, wires: [['out'], ['out']] },
    async fill({ send, status }) {
      send({ expected: [EPC, OTHER], payload: through(OTHER) }, 'portal');
      await expect.poll(() => status('portal')?.text).toBe('pass open');
    },
    async check({ send, out }) {
      const passes = () => out.filter(({ payload }) => payload.tags).map(({ payload }) => payload);
      await expect.poll(passes).toMatchObject([{ interrupted: true, tags: [{ epc: OTHER }] }]);
      send({ payload: through(EPC) }, 'portal');
      await expect.poll(() => passes()[1]).toMatchObject({ complete: false, missing: [{ epc: OTHER }] });
    },
  },
];

// All run in one flow, since the state of a node that the flow lacks is removed.
const start = () =>
  load(
    USERS.map(({ node }) => node),
    { reader: { transport: 'simulator', simTags: 0 } },
  );

if (process.env.WRITE_STORE_FIXTURE) {
  it('writes the fixture', async () => {
    const folder = lastingStore();
    // A restart after each, so that the fixture has table files as well as a log.
    for (const { fill } of USERS) {
      await fill(await start());
      await shutDown();
    }
    rmSync(FIXTURE, { recursive: true, force: true });
    cpSync(folder, FIXTURE, { recursive: true, filter: (path) => !/(LOCK|LOG|LOG\.old)$/.test(path) });
  });
}

it.each(USERS)('$node.type opens a store in the first format', async ({ check }) => {
  cpSync(FIXTURE, lastingStore(), { recursive: true });
  await check(await start());
});
