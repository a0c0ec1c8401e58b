import { expect } from 'vitest';
import { onEachModelsPage } from '../../support/dashboard-flows.mjs';
import { LONG, plays } from '../../support/examples.mjs';

plays(['16'], (flows) =>
  onEachModelsPage(flows, async ({ of, shown }) => {
    const places = () => Object.fromEntries(shown('temperatures now')?.places.map((each) => [each.name, each]) ?? []);
    await expect.poll(places, LONG).toMatchObject({ Freezer: { max: '-15' }, Fridge: {}, 'Dairy pallet': {} });
    expect(places().Freezer.temperature).toBeLessThan(-16);
    await expect.poll(() => new Set(of('temperatures').map(({ payload }) => payload.model)).size, LONG).toBe(3);
    await expect.poll(() => [of('log file').length, of('log').length], LONG).toEqual([1, 1]);
    const [header, ...lines] = shown('log file').trim().split('\r\n');
    expect(header).toBe('time,temperature,flags');
    expect(lines.length).toBeGreaterThanOrEqual(100);
    const samples = lines
      .map((line) => line.split(','))
      .map(([time, value]) => ({ time: Date.parse(time), temperature: Number(value) }));
    expect(samples).toEqual(shown('log'));
    expect(of('readers').at(-1).payload.listening).toBe(true);
  }),
);
