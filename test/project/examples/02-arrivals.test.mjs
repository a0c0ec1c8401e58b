import { expect } from 'vitest';
import { GTIN, onEachModel, plays } from '../../support/examples.mjs';

plays(['02'], (example) => onEachModel(example, async ({ of, click }) => {
  await click('place a tag');
  await expect.poll(() => of('arrived')).toMatchObject([{ gs1: { serial: '1001' } }]);
  await click('who is here?');
  await expect.poll(() => of('present')).toMatchObject([[{ gs1: { gtin: GTIN } }]]);
  await click('take it away');
  await expect.poll(() => of('left')).toHaveLength(1);
}));
