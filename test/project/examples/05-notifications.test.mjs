import { expect } from 'vitest';
import { deployed, plays } from '../../support/examples.mjs';

plays(['05'], async (flows) => {
  const { of, click } = await deployed(flows);
  const serials = (name) => of(name).map(({ gs1 }) => gs1.serial);
  await click('place a tag');
  await expect.poll(() => serials('observed')).toContain('1001');
  await click('take it away');
  await expect.poll(() => serials('lost')).toContain('1001');
});
