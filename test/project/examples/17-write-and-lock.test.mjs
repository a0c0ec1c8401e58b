import { expect } from 'vitest';
import { GTIN, onEachModel, plays } from '../../support/examples.mjs';

plays(['17'], (example) =>
  onEachModel(example, async ({ of, click }) => {
    for (const count of [1, 2]) {
      await click('a lot number');
      await expect.poll(() => of('on the tag')).toEqual(Array(count).fill('LOT-1042'));
      await click('a password');
      await expect.poll(() => of('locked')).toMatchObject(Array(count).fill({ gtin: GTIN }));
    }
  }),
);
