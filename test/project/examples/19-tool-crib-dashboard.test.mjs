import { expect } from 'vitest';
import { onEachModelsPage } from '../../support/dashboard-flows.mjs';
import { LONG, plays } from '../../support/examples.mjs';

plays(['19'], (flows) =>
  onEachModelsPage(flows, async ({ shown, press }) => {
    const tools = (present) => shown('tools')?.tools.filter((tool) => tool.present === present);
    await expect.poll(() => tools(true), LONG).toHaveLength(8);
    await press({ topic: 'drill' });
    await expect.poll(() => tools(false), LONG).toMatchObject([{ name: 'Cordless drill', place: 'Shelf 1' }]);
    expect(shown('log').log.filter(({ taken }) => taken)).toMatchObject([{ name: 'Cordless drill' }]);
  }),
);
