import { expect } from 'vitest';
import { onEachModelsPage } from '../../support/dashboard-flows.mjs';
import { LONG, plays } from '../../support/examples.mjs';

plays(['18'], (flows) =>
  onEachModelsPage(flows, async ({ shown, press, status, named }) => {
    await expect.poll(() => shown('at the door')?.listening, LONG).toBe(true);
    await press({ topic: 'whole' });
    await expect
      .poll(() => shown('at the door').passes, LONG)
      .toMatchObject([{ load: 'Order 1044 for Turin', verdict: 'Complete', way: 'out at', count: 13, remarks: [] }]);
    await expect.poll(() => status[named('green lamp')].text, LONG).toMatch(/^(on|off)/);
    expect(status[named('red lamp')].text).toBe('no result yet');
  }),
);
