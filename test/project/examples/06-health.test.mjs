import { expect } from 'vitest';
import { deployed, LONG, plays } from '../../support/examples.mjs';

plays(['06'], async (flows) => {
  const { of, click } = await deployed(flows);
  await expect
    .poll(() => [of('health'), of('counters'), of('antenna 0')])
    .toMatchObject([[{ firmware: '1.0.0', power: 500 }], [{ state: 'connected' }], ['good']]);
  await click('pull the cable');
  await expect.poll(() => of('link').slice(-2), LONG).toEqual(['disconnected', 'connected']);
});
