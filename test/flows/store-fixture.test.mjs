// A store in the first format, which every later release must open. scripts/store-fixture.mjs writes it.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { load } from '../support/flow.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const FIXTURE = join(root, 'test/fixtures/store-1');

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
];

// All run in one flow, since the state of a node that the flow lacks is removed.
const start = () => load(USERS.map(({ node }) => node));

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
