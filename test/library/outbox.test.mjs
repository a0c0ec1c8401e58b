import { join } from 'node:path';
import { afterEach, expect, it, onTestFinished, vi } from 'vitest';
import { Courier } from '../../src/store/outbox/courier';
import { REMEMBERED_KEYS } from '../../src/store/outbox/ledger';
import { Queue } from '../../src/store/outbox/queue';
import { verdictOf } from '../../src/store/outbox/verdict';
import { Part } from '../../src/store/part';
import { Store } from '../../src/store/store';
import { scratchFolder } from '../support/scratch.mjs';

afterEach(() => vi.useRealTimers());

/** The ms between the attempts at one letter, when each gets the next of these answers. `null` is no answer. */
async function pauses(answers) {
  vi.useFakeTimers({ now: Date.UTC(2026, 0) });
  const times = [];
  const courier = new Courier(
    { next: async () => [1, { key: 'k' }] },
    {
      timeout: 30_000,
      retryAfter: 1000,
      changed() {},
      send(_, attempt) {
        times.push(Date.now());
        if (attempt > answers.length) courier.close();
        else if (answers[attempt - 1]) void courier.answer('k', attempt, verdictOf(answers[attempt - 1]));
      },
    },
  );
  courier.wake();
  await vi.advanceTimersByTimeAsync(0);
  await vi.runAllTimersAsync();
  return times.slice(1).map((time, i) => time - times[i]);
}

it('doubles the pause up to a minute, and never gives up', async () => {
  const all = await pauses(Array(1100).fill({ statusCode: 500 }));
  expect(all).toEqual([1000, 2000, 4000, 8000, 16_000, 32_000, ...Array(1094).fill(60_000)]);
});

it('takes silence for a failure, and heeds Retry-After in seconds or as a date', async () => {
  const busy = (value) => ({ statusCode: 429, headers: { 'retry-after': value } });
  const answers = [
    busy('Thu, 01 Jan 2026 00:10:00 GMT'),
    busy('120'),
    busy('1'),
    busy('soon'),
    null,
    busy('9999999999'),
  ];
  expect(await pauses(answers)).toEqual([600_000, 120_000, 4000, 8000, 46_000, 86_400_000]);
});

function opened() {
  const store = new Store(join(scratchFolder(), 'store'));
  onTestFinished(() => store.close());
  const part = new Part(store, 'outbox/n');
  return { part, queue: new Queue(part, '', 10) };
}

it('forgets the oldest key once it has remembered its fill', async () => {
  const { part, queue } = opened();
  const add = (key) => queue.add({ key }, true);
  expect([await add('a'), await add('b')]).toEqual(['stored', 'stored']);
  await part.update('totals', (totals) => ({ ...totals, keys: REMEMBERED_KEYS }));
  expect([await add('c'), await add('b'), await add('a')]).toEqual(['stored', 'repeat', 'stored']);
});

it('overwrites no letter when a salvage has left its totals behind', async () => {
  const { part, queue } = opened();
  for (const key of 'ab') await queue.add({ key }, false);
  await part.write([['totals', undefined]]);
  const again = new Queue(part, '', 10);
  await again.add({ key: 'c' }, false);
  expect([await again.oldest('waiting', 9), again.totals.waiting]).toEqual([[...'abc'].map((key) => ({ key })), 3]);
});
