import { expect } from 'vitest';
import { deployed, GTIN, LONG, plays } from '../../support/examples.mjs';

plays(['04'], async (flows) => {
  const { of, click, status, named } = await deployed(flows);
  await click('whole pallet');
  await expect
    .poll(() => of('complete'), LONG)
    .toMatchObject([{ direction: 'out', count: 4, gtins: { [GTIN]: 3 }, closedBy: 'signal' }]);
  await expect.poll(() => status[named('green lamp')].text).toBe('on');
  expect(status[named('red lamp')].text).toBe('connected');
  await click('one case short');
  await expect
    .poll(() => of('incomplete'), LONG)
    .toMatchObject([{ missing: [{ gtin: GTIN, quantity: 1 }], unexpected: [] }]);
  await expect.poll(() => status[named('red lamp')].text).toBe('on');
});
