import { expect } from 'vitest';
import { onEachModelsPage } from '../../support/dashboard-flows.mjs';
import { LONG, plays } from '../../support/examples.mjs';

plays(['07'], (flows) =>
  onEachModelsPage(flows, async ({ shown, press }) => {
    const page = () => shown('readers');
    const forklift = () => page()?.things.find(({ name }) => name === 'Forklift');
    await expect.poll(() => page()?.readers.map(({ listening }) => listening), LONG).toEqual([true, true]);
    await expect.poll(forklift, LONG).toMatchObject({ zone: 'Receiving', stale: false });
    await press({ topic: 'short' });
    await press({ topic: 'forklift' });
    await expect
      .poll(() => page().passes, LONG)
      .toMatchObject([{ load: 'Delivery 501 from Trieste', way: 'in at', remarks: ['Missing: 2 × Espresso beans'] }]);
    await expect.poll(forklift, LONG).toMatchObject({ zone: 'Aisle A' });
    expect(page().things).toHaveLength(14);
  }),
);
