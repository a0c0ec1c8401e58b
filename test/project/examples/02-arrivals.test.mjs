import { expect } from 'vitest';
import { deployed, GTIN, plays } from '../../support/examples.mjs';

plays(['02'], async (flows) => {
  const { of, click } = await deployed(flows);
  await click('place a tag');
  await expect.poll(() => of('arrived')).toMatchObject([{ gs1: { serial: '1001' } }]);
  await click('who is here?');
  await expect.poll(() => of('present')).toMatchObject([[{ gs1: { gtin: GTIN } }]]);
  await click('take it away');
  await expect.poll(() => of('left')).toHaveLength(1);
});
