import { expect } from 'vitest';
import { MODELS } from '../../../src/simulator/models';
import { onEachModel, plays } from '../../support/examples.mjs';

plays(['05'], (example) => onEachModel(example, async ({ of, click, status, flows }, model) => {
  if (!MODELS[model].channels) {
 const { id } = flows.find(({ type }) => type === 'caen-notification-in');
 return expect.poll(() => status[id]?.text).toBe('use continuous inventory');
}
  const serials = (name) => of(name).map(({ gs1 }) => gs1.serial);
  await click('place a tag');
  await expect.poll(() => serials('observed')).toContain('1001');
  await click('take it away');
  await expect.poll(() => serials('lost')).toContain('1001');
}));
