import { expect } from 'vitest';
import { onEachModelsPage } from '../../support/dashboard-flows.mjs';
import { LONG, plays } from '../../support/examples.mjs';

plays(['20'], (flows) =>
  onEachModelsPage(flows, async ({ shown, press }) => {
    await expect.poll(() => shown('progress')?.listening, LONG).toBe(true);
    await press({ action: 'start' }, 'progress');
    await expect.poll(() => shown('progress').progress, LONG).toMatchObject({ found: 111, expected: 120 });
    await press({ action: 'finish' }, 'progress');
    await expect.poll(() => shown('last result'), LONG).toMatch(/^status,.*\r\nmissing,Green tea,.*,6,0\r\nshort,Olive oil,.*,18,15\r\nfound/);
  }),
);
