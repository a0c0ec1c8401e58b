import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';

plays(['11'], (example) =>
  onEachModel(example, async ({ of, click }) => {
    await expect.poll(() => of('in and out'), LONG).toHaveLength(3);
    await click('take the drill');
    await expect.poll(() => of('in and out').slice(3), LONG).toEqual(['Cordless drill left']);
    await click('the table');
    await expect
      .poll(() => of('all tools')[0]?.map(({ item, present }) => [item.Name, present]).sort())
      .toEqual([['Angle grinder', false], ['Cordless drill', false], ['Laser level', true], ['Torque wrench', true]]);
  }),
);
