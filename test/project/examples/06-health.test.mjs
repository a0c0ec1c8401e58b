import { expect } from 'vitest';
import { MODELS } from '../../../src/simulator/models';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';

plays(['06'], (example) => onEachModel(example, async ({ of, click }, model) => {
  await expect
    .poll(() => [of('health'), of('counters'), of('antenna 0')])
    .toMatchObject([[{ firmware: '1.0.0', power: MODELS[model].power.initial }], [{ state: 'connected' }], ['good']]);
  await click('pull the cable');
  await expect.poll(() => of('link').slice(-2), LONG).toEqual(['disconnected', 'connected']);
}));
