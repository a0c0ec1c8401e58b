// What becomes of a node's part of the store through deploys and restarts, shown with a node that only counts.
import { existsSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readParts } from '../../src/store/folder';
import { helper } from '../support/flow.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const require = createRequire(import.meta.url);
const { defineNode } = require('../../dist/nodes/common/node');
const { ownPart, sharedPart } = require('../../dist/nodes/common/store');

const counts = {};
const running = {};
const counter = defineNode({ type: 'caen-counter', settings: {} }, (context) => {
  const { id } = (running[context.node.id] = context.node);
  const part = context.config.shared ? sharedPart(context, 'shared') : ownPart(context);
  delete counts[id];
  const ready = part.restore((entries) => (counts[id] = entries[0]?.[1] ?? 0));
  return async () => {
    await ready();
    const count = ++counts[id];
    part.later('count', () => count);
  };
});

const TAB = { id: 'tab', type: 'tab' };
const node = (id, more) => ({ id, type: 'caen-counter', z: 'tab', x: 0, y: 0, wires: [], ...more });
const countOf = (id) => expect.poll(() => counts[id]);
const namesIn = async (folder) => Object.keys((await readParts(folder)) ?? {}).sort();

async function countOnce(...ids) {
  for (const id of ids) {
    running[id].receive({});
    await countOf(id).toBe(1);
  }
}

it('makes no store for a node that has written nothing', async () => {
  const folder = lastingStore();
  await helper.load(counter, [TAB, node('a')]);
  await countOf('a').toBe(0);
  await shutDown();
  expect(existsSync(folder)).toBe(false);
});

it('keeps a part through a deploy and while its node or tab is disabled, and removes it with the node', async () => {
  const folder = lastingStore();
  const others = [node('b'), node('s', { shared: true })];
  await helper.load(counter, [TAB, node('a'), ...others]);
  await countOnce('a', 'b', 's');
  await helper.setFlows([TAB, node('a', { d: true }), ...others], 'full');
  await countOf('b').toBe(1);
  await helper.setFlows([{ ...TAB, disabled: true }, node('a'), ...others], 'full');
  await helper.setFlows([TAB, node('a')], 'full');
  await expect.poll(() => namesIn(folder)).toEqual(['node//a', 'shared']);
  await helper.setFlows([TAB, node('a'), ...others], 'full');
  await expect.poll(() => counts).toMatchObject({ a: 1, b: 0, s: 1 });
});

it('gives each instance of a subflow its own part, and removes those deleted while Node-RED was down', async () => {
  const folder = lastingStore();
  const subflows = [
    { id: 'inner', type: 'subflow', in: [], out: [] },
    node('c', { z: 'inner' }),
    { id: 'outer', type: 'subflow', in: [], out: [] },
    node('i', { type: 'subflow:inner', z: 'outer' }),
  ];
  const [one, two] = ['one', 'two'].map((id) => node(id, { type: 'subflow:outer' }));
  await helper.load(counter, [TAB, ...subflows, one, two]);
  await countOnce('one-i-c', 'two-i-c');
  await shutDown();
  await helper.load(counter, [TAB, ...subflows, two]);
  await expect.poll(() => namesIn(folder)).toEqual(['node//two-i-c']);
  await countOf('two-i-c').toBe(1);
});

it("leaves another flow file's parts alone", async () => {
  const folder = lastingStore();
  await helper.load(counter, [TAB, node('a')]);
  await countOnce('a');
  await shutDown();
  helper.settings({ caenRfidDataDir: folder, flowFile: 'other.json' });
  await helper.load(counter, [TAB, node('b')]);
  await sleep(200);
  expect(await namesIn(folder)).toEqual(['node//a']);
});

it('turns red for a store that fails, and recovers by itself', async () => {
  const folder = lastingStore();
  await helper.load(counter, [TAB, node('a')]);
  await countOnce('a');
  await shutDown();
  writeFileSync(join(folder, 'writes'), '?');
  await helper.load(counter, [TAB, node('a')]);
  const status = () => running.a.status.lastCall?.args[0];
  await expect.poll(status).toMatchObject({ fill: 'red', text: 'STORE_FAILED' });
  expect(running.a.error.args.map(([error]) => error.code)).toEqual(['STORE_FAILED']);
  writeFileSync(join(folder, 'salvage'), '');
  await expect.poll(() => counts.a, { timeout: 20_000 }).toBe(1);
  expect(status()).toEqual({});
});
