import { expect, it } from 'vitest';
import { onEachModel, plays } from '../../support/examples.mjs';
import { example, startNodeRed, watch } from '../../support/node-red.mjs';
import { sleep } from '../../support/scratch.mjs';

plays(['01'], (original) => onEachModel(original, async ({ of, status, click, flows }) => {
  await expect.poll(() => of('tag read')[0]).toMatchObject({ reader: 'Reader 1', gs1: { scheme: 'sgtin-96' } });
  const inventory = flows.find(({ type }) => type === 'caen-inventory').id;
  await expect.poll(() => status[inventory].text).toMatch(/^\d reads?\/s$/);
  await click('stop');
  await expect.poll(() => status[inventory].text).toBe('stopped');
}));

it("words a status that holds a number in the runtime's language", async () => {
  const flows = example('01');
  const { status } = await watch(await startNodeRed({ flows, settings: { lang: 'it-IT' } }));
  await expect
    .poll(() => status[flows.find(({ type }) => type === 'caen-inventory').id]?.text)
    .toMatch(/^\d lettur[ae]\/s$/);
});

it('does not flap when the output is set to arrivals and departures', () => {
  const flows = example('01').map((node) => (node.type === 'caen-inventory' ? { ...node, output: 'presence' } : node));
  return onEachModel(flows, async ({ of }) => {
    await sleep(12_000);
    // The simulator's tags with an even serial number never move.
    const staying = of('tag read').filter(({ gs1 }) => gs1.serial % 2 === 0);
    expect(staying.length).toBeGreaterThanOrEqual(2);
    expect(staying.filter(({ event }) => event !== 'arrived')).toEqual([]);
  });
});
