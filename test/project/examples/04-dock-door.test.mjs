import { expect } from 'vitest';
import { GTIN, LONG, onEachModel, plays } from '../../support/examples.mjs';

plays(['04'], (example) => onEachModel(example, async ({ of, click, status, named }) => {
  await click('whole pallet');
  await expect
    .poll(() => of('complete'), LONG)
    .toMatchObject([{ direction: 'out', count: 4, gtins: { [GTIN]: 3 }, closedBy: 'signal' }]);
  await expect.poll(() => status[named('green lamp')].text).toBe('on');
  expect(status[named('red lamp')].text).toBe('no result yet');
  await click('one case short');
  await expect
    .poll(() => of('incomplete'), LONG)
    .toMatchObject([{ missing: [{ gtin: GTIN, quantity: 1 }], unexpected: [] }]);
  await expect.poll(() => status[named('red lamp')].text).toBe('on');
}));
