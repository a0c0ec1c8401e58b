import { expect } from 'vitest';
import { GTIN, onEachModel, plays } from '../../support/examples.mjs';

plays(['03'], (example) => onEachModel(example, async ({ of, click, red, flows }) => {
  for (const count of [1, 2]) {
    await click('place a blank tag');
    await click('GTIN and serial');
    await expect.poll(() => of('commissioned')).toHaveLength(count);
  }
  const [first, second] = of('commissioned');
  expect(first).toMatchObject({ epc: '3074257BF7194E4000001A85', gs1: { gtin: GTIN, serial: '6789' } });
  expect(second.tid).not.toBe(first.tid);
  const reader = flows.find(({ type }) => type === 'caen-reader').id;
  expect((await (await red.post(`/caen/readers/${reader}/banks`, first)).json()).reserved).toEqual({
    error: 'TAG_LOCKED',
  });
}));
