import { expect } from 'vitest';
import { GTIN, LONG, modelsFor, onEachModel, plays } from '../../support/examples.mjs';

plays(['03'], async (example) => {
  // The copies share one store, so each brings a serial of its own.
  const ownSerial = (model) => String(6789 + modelsFor(example).indexOf(model));
  const adapt = (copy, model) => JSON.parse(JSON.stringify(copy).replace(',6789', `,${ownSerial(model)}`));
  const counted = [];

  async function play({ of, click, red, flows }, model) {
    await click('1. load the CSV');
    for (const count of [1, 2, 3]) {
      await click('2. place a blank tag');
      await expect.poll(() => of('commissioned'), LONG).toHaveLength(count);
    }
    const [first, second, cap] = of('commissioned');
    expect([first.gs1.gtin, second.gs1.gtin]).toEqual([GTIN, GTIN]);
    expect(cap.gs1).toMatchObject({ gtin: '00614141999996', serial: ownSerial(model) });
    counted.push(Number(first.gs1.serial), Number(second.gs1.serial));
    const reader = flows.find(({ type }) => type === 'caen-reader').id;
    const banks = await (await red.post(`/caen/readers/${reader}/banks`, cap)).json();
    expect(banks.reserved).toEqual({ error: 'TAG_LOCKED' });
  }

  await onEachModel(example, play, { adapt });
  expect(counted.sort((a, b) => a - b)).toEqual(counted.map((_, i) => i + 1));
});
