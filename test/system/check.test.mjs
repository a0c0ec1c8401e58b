// "Check this reader" and the readers of subflows, in a browser.
import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { closeDialog, launch, openDialog, openEditor } from '../support/browser.mjs';
import { startNodeRed } from '../support/node-red.mjs';
import { EPC, simulated } from '../support/rig.mjs';

it('checks a reader from its dialog, saves the report, and shows the reader of a subflow', async () => {
  const far = await simulated({ model: 'proton', info: { firmware: '<b>1</b>' } });
  far.sim.field.add({ epc: EPC });
  const at = { z: 'tab', x: 200, y: 60, wires: [] };
  const flows = [
    { id: 'tab', type: 'tab', label: 'Flow' },
    { id: 'r', z: 'tab', type: 'caen-reader', name: 'Dock', host: '127.0.0.1', port: String(far.port) },
    { id: 's', type: 'subflow', name: 'Door', in: [], out: [] },
    { id: 'inner', z: 's', type: 'caen-reader', name: 'Inner', transport: 'simulator' },
    { ...at, id: 'i', z: 's', type: 'caen-inventory', mode: 'continuous', reader: 'inner' },
    { ...at, id: 'a', type: 'subflow:s', name: 'North' },
    { ...at, id: 'w', y: 120, type: 'caen-write', reader: 'inner2', bank: 'epc', address: '2' },
    { id: 'inner2', type: 'caen-reader', name: 'Bench', transport: 'simulator' },
  ];
  const [red, browser] = [await startNodeRed({ flows }), await launch()];
  onTestFinished(() => browser.close());
  const page = await openEditor(browser, red);
  const sees = (selector, text) => expect.poll(() => page.innerText(selector), { timeout: 35_000 }).toMatch(text);

  await openDialog(page, 'r');
  await page.click('#caen-check');
  await sees('#caen-test-result', /R4320P <b>1<\/b> answered \d+ of 34[^]*Write blank tags one at a time/);
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#caen-check-save')]);
  expect(download.suggestedFilename()).toMatch(/^caen-check-R4320P-[\d-]+\.json$/);
  expect(JSON.parse(readFileSync(await download.path(), 'utf8'))).toMatchObject({ model: 'R4320P', complete: true });
  await expect.poll(() => far.sim.connected).toBe(false);
  await closeDialog(page, 'cancel');

  for (const outputs of ['2, 3', '2', '']) {
    await openDialog(page, 'r');
    await page.fill('#node-config-input-outputs', outputs);
    await closeDialog(page);
    const saved = await page.evaluate(() => {
      const { outputs, changed, valid } = RED.nodes.node('r');
      const state = { outputs, changed, valid, dirty: RED.nodes.dirty() };
      RED.nodes.dirty(false);
      return state;
    });
    expect(saved).toEqual({ outputs, changed: true, valid: true, dirty: true });
  }

  await openDialog(page, 'w');
  await sees('#caen-words', /count bytes, not words/);
  await closeDialog(page, 'cancel');

  await page.evaluate(() => RED.sidebar.show('caen-rfid'));
  await page.selectOption('.caen-sidebar select', { label: 'North: Inner' });
  await sees('.caen-sidebar', /Connected: SIMULATOR[^]*\d+ tags/);
  expect(page.errors).toEqual([]);
});
