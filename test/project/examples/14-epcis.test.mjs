import { expect } from 'vitest';
import { LONG, onEachModel, plays } from '../../support/examples.mjs';
import { freePort, sleep } from '../../support/scratch.mjs';

async function shipDuringAnOutage({ of, click, status, named }) {
  const shown = () => status[named('to the ERP')];
  await click('endpoint down');
  await click('ship a pallet');
  await expect.poll(shown, LONG).toMatchObject({ fill: 'red', text: expect.stringMatching(/^1 waiting.*HTTP 503$/) });
  expect(of('captured')).toEqual([]);
  await click('endpoint up');
  await expect.poll(shown, LONG).toMatchObject({ fill: 'green', text: 'nothing waits' });
  await sleep(300);
  expect(of('captured')).toMatchObject([{ bizStep: 'shipping', epcList: expect.arrayContaining(['urn:epc:id:sscc:0614141.1234567890']) }]);
  expect([of('no event'), of('refused')]).toEqual([[], []]);
}

plays(['14'], async (flows) => {
  const port = await freePort();
  const adapt = (copy, model) =>
    JSON.parse(JSON.stringify(copy).replace(':1880/', `:${port}/`).replaceAll('/epcis/events', `/${model}/events`));
  await onEachModel(flows, shipDuringAnOutage, { adapt, port });
});
