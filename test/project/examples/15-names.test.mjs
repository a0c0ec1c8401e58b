import { expect } from 'vitest';
import { deployed, plays } from '../../support/examples.mjs';

plays(['15'], async (flows) => {
  const { of, click } = await deployed(flows);
  await click('place a drill');
  await expect.poll(() => of('name')).toEqual(['Cordless drill']);
  await click('place a box of gloves');
  await expect.poll(() => of('topic')).toEqual(['tools/A1', 'tools/B4']);
  expect(of('name')).toEqual(['Cordless drill', 'Gloves, size 9']);
});
