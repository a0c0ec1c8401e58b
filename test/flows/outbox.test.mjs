import { once } from 'node:events';
import { readFileSync, renameSync } from 'node:fs';
import { createServer } from 'node:http';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flowOf, helper } from '../support/flow.mjs';
import { outbox, OUTBOX } from '../support/outbox.mjs';
import { startNodeRed } from '../support/node-red.mjs';
import { freePort, sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

/** It gets there, and stays there. */
async function settles(look, expected) {
  await expect.poll(look).toEqual(expected);
  await sleep(120);
  expect(await look()).toEqual(expected);
}

it('sends one message at a time, oldest first, and the next when that has come back', async () => {
  const box = await outbox();
  await box.add(1, 2, 3);
  await settles(box.payloads, [1]);
  hasReleasedFields('outbox', box.out[0]);
  await expect.poll(box.status).toMatchObject({ fill: 'blue' });
  box.answer();
  await settles(box.payloads, [1, 2]);
  expect(await box.act('list')).toMatchObject({
    waiting: 2,
    messages: [2, 3].map((payload) => ({ message: { payload } })),
  });
});

it('keeps the order and the key through a deploy and a restart', async () => {
  lastingStore();
  const first = await outbox();
  await first.add('a', 'b');
  await expect.poll(first.payloads).toEqual(['a']);
  await helper.setFlows(flowOf([OUTBOX]), 'full');
  await shutDown();
  const second = await outbox();
  await expect.poll(second.payloads).toEqual(['a']);
  expect(second.out[0].outbox.key).toBe(first.out[0].outbox.key);
  // The answer to the attempt of the old node is as good as any.
  second.send(first.out[0]);
  await settles(second.payloads, ['a', 'b']);
});

describe('an answer', () => {
  it.each([
    [{}, 'delivered'],
    ...[200, 201, '204', 409].map((statusCode) => [{ statusCode }, 'delivered']),
    ...[302, 401, 403, 404, 408, 429, 500, 503, 'ECONNREFUSED', undefined].map((statusCode) => [
      { statusCode },
      'failed',
    ]),
    [{ error: { message: 'deadlock' } }, 'failed'],
    [{ error: 'no', statusCode: 200, action: 'insert' }, 'failed'],
    ...[400, 413, 422].map((statusCode) => [{ statusCode }, 'refused']),
  ])('of %j means %s', async (answer, outcome) => {
    const box = await outbox();
    await box.add('a', 'b');
    await expect.poll(box.payloads).toEqual(['a']);
    box.answer({ ...answer, payload: '{"detail":"no such GLN"}' });
    await expect.poll(box.payloads).toEqual(['a', outcome === 'failed' ? 'a' : 'b']);
    await expect.poll(() => box.payloads(box.side)).toEqual(outcome === 'refused' ? ['a'] : []);
    if (outcome === 'refused') expect(box.side[0].outbox.refusal.detail).toBe('no such GLN');
    expect(box.caught).toEqual([]);
  });

  it('that is late or doubled does no harm', async () => {
    const box = await outbox({ timeout: 60 });
    await box.add('a', 'b', 'c');
    await expect.poll(() => box.out.length).toBeGreaterThan(1);
    for (const late of [{}, {}, { statusCode: 400 }, { error: 'x' }]) box.send({ ...box.out[0], ...late });
    await settles(() => [...new Set(box.payloads())], ['a', 'b']);
    expect(await box.act('list')).toMatchObject({ waiting: 2, refused: 0 });
  });

  it('is no delivery when it completes an attempt that has reported an error', async () => {
    const box = await outbox({ retryAfter: 60_000 });
    await box.add('a', 'b');
    await expect.poll(box.payloads).toEqual(['a']);
    box.answer({ error: { message: 'lost the connection' } });
    box.answer({ complete: {} });
    await settles(box.payloads, ['a']);
    await expect.poll(box.status).toMatchObject({ fill: 'red', text: expect.stringContaining('lost the connection') });
    await box.act('retry');
    await settles(box.payloads, ['a', 'a']);
  });
});

describe('a message', () => {
  it('leaves as it came, but for what belongs to one moment', async () => {
    const box = await outbox();
    const payload = {
      b: Buffer.from([0, 255]),
      d: new Date(5),
      n: [NaN, 2n ** 70n, null],
      m: new Map([[1, new Set('x')]]),
      $: 'Buffer',
    };
    box.send({
      payload,
      topic: 'é\0',
      made: runInNewContext('({ a: [1] })'),
      req: new Socket(),
      res: new Socket(),
      statusCode: 500,
    });
    await expect.poll(() => box.out).toHaveLength(1);
    expect(box.out[0]).toEqual({
      payload,
      topic: 'é\0',
      made: { a: [1] },
      outbox: expect.any(Object),
      _msgid: expect.any(String),
    });
  });

  const loop = { inner: {} };
  loop.inner.back = loop;
  it.each([
    [{ payload: { list: [() => 1] } }, 'msg.payload.list[0] cannot be stored, because it is a function'],
    [{ payload: loop }, 'msg.payload.inner.back cannot be stored, because it contains itself'],
    [{ socket: new WeakMap() }, 'msg.socket cannot be stored, because it is an object of the class WeakMap'],
    [{ action: 'lsit' }, 'action must be one of list, retry, drop, adopt'],
    [{ action: 'drop' }, 'drop needs either'],
    [{ action: 'drop', key: 'x' }, 'key x is not'],
    [{ action: 'adopt', from: 'n' }, 'there is none'],
    [{ outbox: { node: 'other' } }, 'not a ticket of this outbox'],
    [{ error: { message: 'from another node' } }, 'has msg.error and no ticket'],
  ])('is refused by name: %#', async (msg, text) => {
    const box = await outbox();
    expect((await box.ask(msg)).error).toMatchObject({ code: 'INVALID_INPUT', message: expect.stringContaining(text) });
    expect(await box.act('list')).toMatchObject({ waiting: 0 });
  });

  it('is refused at the limit, and does not go round when the Catch node is wired back', async () => {
    const box = await outbox({ limit: 2 });
    for (const payload of [1, 2, 3]) box.send({ payload });
    await expect.poll(() => box.caught).toMatchObject([{ payload: 3, error: { code: 'QUEUE_FULL' } }]);
    box.send(box.caught[0]);
    await settles(() => box.caught.length, 1);
    expect((await box.act('list')).messages.map(({ message }) => message.payload)).toEqual([1, 2]);
  });

  it('is dropped if its key has been seen, even after its delivery and a restart', async () => {
    lastingStore();
    const settings = { keyProperty: 'msg.payload' };
    const first = await outbox(settings);
    await first.add('a', 'a');
    await expect.poll(() => first.out[0]?.outbox.key).toBe('a');
    first.answer();
    expect(await first.act('list')).toMatchObject({ waiting: 0 });
    await shutDown();
    const second = await outbox(settings);
    await second.add('a', 'b');
    await settles(second.payloads, ['b']);
    expect((await second.ask({})).error.message).toMatch(/msg.payload is missing/);
  });

  it('is not done until it is on the disk, and fails while the store does', async () => {
    const folder = lastingStore();
    const box = await outbox();
    await box.add('first');
    renameSync(folder, `${folder}.away`);
    await box.act('drop', { which: 'all' }).catch(() => undefined);
    expect((await box.ask({ payload: 'second' })).error.code).toBe('STORE_FAILED');
    expect(box.status()).toMatchObject({ fill: 'red', text: 'STORE_FAILED' });
    renameSync(`${folder}.away`, folder);
    await expect.poll(() => box.status().text, { timeout: 20_000 }).not.toBe('STORE_FAILED');
    await box.act('drop', { which: 'all' });
    await box.add('third');
    await expect.poll(() => box.payloads().at(-1)).toBe('third');
  });
});

it('retries and drops by key and in bulk', async () => {
  const box = await outbox();
  await box.add('a', 'b', 'c', 'd', 'e');
  for (const count of [1, 2, 3]) {
    await expect.poll(() => box.out).toHaveLength(count);
    box.answer({ statusCode: 400 });
  }
  await expect.poll(() => box.side).toHaveLength(3);
  expect(await box.act('drop', box.side[0])).toEqual({ dropped: 1 });
  expect(await box.act('retry', { key: box.side[2].outbox.key })).toEqual({ retried: 1 });
  expect(await box.act('drop', { which: 'oldest' })).toEqual({ dropped: 1 });
  await settles(box.payloads, ['a', 'b', 'c', 'd', 'e']);
  const list = await box.act('list');
  hasReleasedFields('outbox list', { payload: list });
  expect([list.messages, list.refusals].map((each) => each.map(({ message }) => message.payload))).toEqual([
    ['e', 'c'],
    ['b'],
  ]);
  await box.add(...Array(1200).keys());
  expect(await box.act('drop', { which: 'waiting' })).toEqual({ dropped: 1202 });
  expect(await box.act('retry')).toEqual({ retried: 1 });
  await settles(() => box.payloads().slice(5), ['b']);
});

it('keeps the messages of a deleted outbox, says so, and lets another adopt them', async () => {
  const folder = lastingStore();
  const old = await outbox({ id: 'old', name: 'ERP' });
  await old.add('a', 'b');
  await shutDown();
  const box = await outbox();
  await expect
    .poll(() => JSON.stringify(helper.log().args))
    .toMatch(/deleted outbox .{2}ERP.{2} has undelivered messages \(2\)/);
  expect((await box.act('list')).orphans).toEqual([{ id: 'old', name: 'ERP', waiting: 2, refused: 0 }]);
  expect(await box.act('adopt', { from: 'old' })).toEqual({ adopted: 2 });
  await expect.poll(box.payloads).toEqual(['a']);
  expect(box.out[0].outbox.key).toBe(old.out[0].outbox.key);
  await helper.setFlows(flowOf([OUTBOX]), 'full');
  await expect
    .poll(() => Object.keys(JSON.parse(readFileSync(join(folder, 'store.json'))).parts))
    .toEqual(['outbox/n']);
});

it('delivers through a real http request node, in order, past an outage and a kill', async () => {
  const port = await freePort();
  const nodes = [
    { id: 'in', type: 'http in', url: '/in', method: 'post', wires: [['box']] },
    { id: 'box', type: 'caen-outbox', retryAfter: 20, wires: [['post']] },
    { id: 'post', type: 'http request', method: 'POST', url: `http://127.0.0.1:${port}`, wires: [['box']] },
    { id: 'catch', type: 'catch', wires: [['box']] },
    { id: 'done', type: 'complete', scope: ['box'], wires: [['new']] },
    { id: 'new', type: 'switch', property: 'outbox', rules: [{ t: 'null' }], wires: [['reply']] },
    { id: 'reply', type: 'http response', wires: [] },
  ];
  const flows = [{ id: 'tab', type: 'tab' }, ...nodes.map((node) => ({ z: 'tab', x: 0, y: 0, ...node }))];
  const red = await startNodeRed({ flows });
  for (let n = 0; n < 20; n++) await red.post('/in', { n });
  await red.stop('SIGKILL');

  const got = [];
  const statuses = [503, 429, 404, 201, 400, 409];
  const server = createServer(async (request, response) => {
    got.push(JSON.parse(Buffer.concat(await request.toArray())).n);
    response.writeHead(statuses.shift() ?? 201).end();
  });
  const again = await startNodeRed({ flows, userDir: red.userDir });
  await expect.poll(() => again.log).toMatch(/A delivery failed.*ECONNREFUSED/);
  await once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  await expect.poll(() => got.length, { timeout: 30_000 }).toBe(23);
  await settles(() => got, [0, 0, 0, ...Array(20).keys()]);
});
