// The commissioning node's dialog, in a browser.
import { expect, it, onTestFinished } from 'vitest';
import { closeDialog, launch, openDialog, openEditor } from '../support/browser.mjs';
import { exported } from '../support/dialogs.mjs';
import { deployed } from '../support/examples.mjs';
import { example } from '../support/node-red.mjs';

it('shows the next serial of the GTIN that is typed, and takes none for that', async () => {
  const { red, flows, click, of } = await deployed(example('03'));
  const { id } = flows.find(({ type }) => type === 'caen-commission');
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await openEditor(browser, red, { viewport: { width: 1440, height: 950 } });
  const next = () => page.textContent('#caen-next-serial');
  await click('1. load the CSV');
  await click('2. place a blank tag');
  await expect.poll(() => of('commissioned')).toHaveLength(1);
  await expect.poll(() => page.textContent('#red-ui-workspace-chart')).toContain('place a blank tag (2 to make)');

  await openDialog(page, id);
  expect(await next()).toBe('');
  await page.fill('#node-input-gtin', '80614141123457');
  expect(await page.textContent('[data-row="gtin"] .caen-fault')).toContain('check digit');
  await page.fill('#node-input-gtin', '80614141123458');
  await expect.poll(next).toBe('The next serial of this GTIN is 2.');
  await page.fill('#node-input-firstSerial', '1000000');
  await expect.poll(next).toBe('The next serial of this GTIN is 1000000.');
  await page.selectOption('#caen-lock-epc', 'permalock');
  expect(await page.textContent('#caen-warning')).toMatch(/cannot be undone.*tick the box.*Without a password/);
  await page.click('.caen-more summary');
  await page.fill('#node-input-lastSerial', '5');
  await expect.poll(next).toContain('above the last serial');
  await closeDialog(page);
  expect((await exported(page, id)).locks).toEqual({ epc: 'permalock', accessPassword: 'lock' });
  expect(await page.evaluate((id) => RED.nodes.node(id).valid, id)).toBe(false);

  await click('2. place a blank tag');
  await expect.poll(() => of('commissioned').map(({ gs1 }) => gs1.serial)).toEqual(['1', '2']);
  expect(page.errors).toEqual([]);
});
