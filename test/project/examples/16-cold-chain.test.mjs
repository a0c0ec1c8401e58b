import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';
import { example } from '../../support/node-red.mjs';
import { scratchFolder } from '../../support/scratch.mjs';

const sharedBy = (flows) => flows.filter(({ type }) => type === 'ui-base' || type === 'ui-theme');

plays(['16'], (flows) => {
  expect(sharedBy(flows)).toEqual(sharedBy(example('07')));
  const folder = scratchFolder();
  // A debug node in place of each chart and table shows what the widget is given.
  const watched = flows.map(({ type, ...node }) =>
    /^ui-(table|chart)/.test(type) ? { ...node, type: 'debug', wires: [] } : { type, ...node },
  );
  const adapt = (copy, model) => JSON.parse(JSON.stringify(copy).replaceAll('cold-chain-', `${model}-`));
  async function chartAndSave({ of, red }) {
    const places = [{ Place: 'Freezer' }, { Place: 'Fridge' }, { Place: 'Pallet' }];
    await expect.poll(() => of('last measurements').at(-1), LONG).toMatchObject(places);
    expect(of('last measurements').at(-1)[0]['°C']).toBeLessThan(-16);
    await expect.poll(() => new Set(of('temperatures').map(({ model }) => model)).size, LONG).toBe(3);
    await expect.poll(() => [of('saved').length, of('log').length], LONG).toEqual([1, 1]);
    const [header, ...lines] = readFileSync(join(folder, of('saved')[0]), 'utf8').trim().split('\r\n');
    expect(header).toBe('time,temperature,flags');
    expect(lines.length).toBeGreaterThanOrEqual(100);
    const samples = lines.map((line) => line.split(',')).map(([time, value]) => ({ time: Date.parse(time), temperature: Number(value) }));
    expect(samples).toEqual(of('log')[0]);
    expect((await fetch(`${red.url}/dashboard/cold-chain`)).status).toBe(200);
  }
  return onEachModel(watched, chartAndSave, { adapt, settings: { fileWorkingDirectory: folder } });
});
