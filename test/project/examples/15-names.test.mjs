import { expect } from 'vitest';
import { onEachModel, plays } from '../../support/examples.mjs';

plays(['15'], (example) =>
  onEachModel(example, async ({ of, click }) => {
    await click('place a drill');
    await expect.poll(() => of('name')).toEqual(['Cordless drill']);
    await click('place a box of gloves');
    await expect.poll(() => of('topic')).toEqual(['tools/A1', 'tools/B4']);
    await expect.poll(() => of('name')).toEqual(['Cordless drill', 'Gloves, size 9']);
  }),
);
