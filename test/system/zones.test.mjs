// The tracker's table of zones, and the palette, in a browser.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { closeDialog, launch, openDialog, openEditor } from '../support/browser.mjs';
import { exported } from '../support/dialogs.mjs';
import { startNodeRed } from '../support/node-red.mjs';

const cleanups = [];
let page;
beforeAll(async () => {
  const flows = [
    { id: 'tab', type: 'tab', label: 'Rooms' },
    { id: 't', z: 'tab', type: 'caen-tracker', x: 200, y: 100, wires: [] },
  ];
  const browser = await launch();
  cleanups.push(() => browser.close());
  page = await openEditor(browser, await startNodeRed({ flows, onEnd: (cleanup) => cleanups.push(cleanup) }));
});
afterAll(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
});

it('adds, changes and removes a zone, and refuses a bad row', async () => {
  const cell = (row, column) => page.locator('.caen-zone:has(input)').nth(row).getByLabel(column, { exact: true });
  const fault = () => expect.poll(() => page.locator('.caen-group .caen-fault').textContent());
  const marked = () => page.locator('.caen-zone .input-error').evaluateAll((all) => all.map((each) => each.ariaLabel));
  async function saved() {
    await closeDialog(page);
    return [await page.evaluate(() => RED.nodes.node('t').valid), (await exported(page, 't')).zones];
  }
  const zone = (name, antennas) => ({ name, reader: '', antennas });

  await openDialog(page, 't');
  for (const row of [0, 1]) {
    await page.click('#caen-add-zone');
    await cell(row, 'Antennas').fill('0');
  }
  await fault().toMatch(/name of its zone/);
  expect(await marked()).toEqual(['Zone', 'Zone']);
  await cell(0, 'Zone').fill('Store');
  await cell(1, 'Zone').fill('Bench');
  await fault().toMatch(/"Store" and "Bench" both have antenna 0/);
  await cell(1, 'Antennas').fill('left');
  await fault().toMatch(/For "Bench", type antenna numbers/);
  expect(await marked()).toEqual(['Antennas']);
  expect(await saved()).toEqual([false, [zone('Store', '0'), zone('Bench', 'left')]]);

  await openDialog(page, 't');
  await cell(1, 'Antennas').fill('1, 2');
  await fault().toBe('');
  expect(await saved()).toEqual([true, [zone('Store', '0'), zone('Bench', '1, 2')]]);

  await openDialog(page, 't');
  await page.getByLabel('Remove this row').first().click();
  expect(await saved()).toEqual([true, [zone('Bench', '1, 2')]]);
  expect(await page.locator('.red-ui-flow-node-group').textContent()).toContain('track: Bench');
  expect(page.errors).toEqual([]);
});

it('has a palette group for the nodes that talk to a reader, and one for the others', async () => {
  const groups = await page
    .locator('[id^="red-ui-palette-container-RFID"]')
    .evaluateAll((all) =>
      all.map((group) => [
        group.querySelector('.red-ui-palette-header').textContent,
        [...group.querySelectorAll('[data-palette-type]')].map((node) => node.dataset.paletteType.slice(5)).join(' '),
      ]),
    );
  expect(groups).toEqual([
    ['RFID reader', 'inventory read write lock commission sensor gpio notification-in command simulator'],
    ['RFID data', 'portal tracker count epc epcis outbox'],
  ]);
});
