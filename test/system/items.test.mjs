// The dialogs of tables and lists, and names in the sidebar, in a browser.
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { closeDialog, dialogOpened, launch, openDialog, openEditor } from '../support/browser.mjs';
import { startNodeRed } from '../support/node-red.mjs';
import { EPC, simulated } from '../support/rig.mjs';

const MARKUP = '<img src=x onerror=window.hacked=1>';

it('takes a user from a pasted table to a name in the sidebar, and previews a workbook and a list', async () => {
  const { sim, port } = await simulated();
  sim.field.add({ epc: EPC });
  const place = { z: 'tab', x: 200, wires: [] };
  const red = await startNodeRed({
    flows: [
      { id: 'tab', type: 'tab', label: 'Names' },
      { id: 'r', type: 'caen-reader', host: '127.0.0.1', port },
      { id: 'i', type: 'caen-inventory', reader: 'r', mode: 'continuous', y: 40, ...place },
      { id: 'p', type: 'caen-portal', y: 100, ...place },
    ],
  });
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await openEditor(browser, red);
  const sees = (selector, text) =>
    expect.poll(() => page.locator(selector).allInnerTexts().then(String), { timeout: 20_000 }).toMatch(text);

  await openDialog(page, 'i');
  await page.click('#node-input-btn-items-add');
  await page.waitForSelector('#node-config-input-table');
  await dialogOpened(page);
  await page.fill('#node-config-input-file', join(root, 'test/fixtures/stock.xlsx'));
  await sees('#caen-items', /2 rows, sheet "Stock"[^]*EAN\s*key[^]*Qté\s*quantity[^]*Caffè crème/);
  await page.fill('#node-config-input-file', join(red.userDir, 'none.csv'));
  await sees('#caen-items', /no such file/);
  await page.fill('#node-config-input-file', '');
  await page.fill('#node-config-input-table', `EPC\tName\n${EPC}\tDrill\n30742\tSaw`);
  await sees('[data-row=table] .caen-fault', /line 3/);
  await page.fill('#node-config-input-table', `EPC\tName\tNote\n${EPC}\tDrill\t${MARKUP}`);
  await sees('#caen-items', /1 row[^]*<img/);
  await closeDialog(page);
  await closeDialog(page);

  await openDialog(page, 'p');
  await page.fill('#node-input-expected', 'GTIN,Ordered,Shipped\n80614141123458,5,3');
  await sees('[data-row=expected] > .caen-fault', /"Ordered" and "Shipped"/);
  await closeDialog(page);
  expect(await page.evaluate(() => RED.nodes.node('p').valid)).toBe(false);
  await openDialog(page, 'p');
  await page.click('.caen-more > summary');
  await page.fill('#node-input-quantityColumn', 'Shipped');
  await sees('#caen-expected', /Tags in all: 3/);
  await closeDialog(page);
  expect(await page.evaluate(() => [RED.nodes.node('p').valid, RED.nodes.node('p').items])).toEqual([true, '']);

  await page.click('#red-ui-header-button-deploy');
  await page.evaluate(() => RED.sidebar.show('caen-rfid'));
  await sees('.caen-name', /^Drill · <img/);
  expect([page.errors, await page.evaluate(() => window.hacked)]).toEqual([[], undefined]);
});
