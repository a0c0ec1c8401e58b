// Setting up a site from the sidebar, in a browser, in the layout that Node-RED starts with.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { launch, openEditor } from '../support/browser.mjs';
import { startNodeRed } from '../support/node-red.mjs';
import { EPC, OTHER, simulated } from '../support/rig.mjs';

const TAB = { id: 'tab', type: 'tab', label: 'Site' };
const place = { x: 200, y: 100, wires: [] };
const epcOf = (number) => `3074257BF7194E400000000${number}`;
let browser;
beforeAll(async () => void (browser = await launch()));
afterAll(() => browser.close());

async function sidebar(flows) {
  const red = await startNodeRed({ flows });
  const permissions = ['clipboard-read', 'clipboard-write'];
  const page = await openEditor(browser, red, { viewport: { width: 1440, height: 900 }, permissions });
  onTestFinished(async () => {
    expect(page.errors).toEqual([]);
    await page.context().close();
  });
  await page.evaluate(() => RED.sidebar.show('caen-rfid'));
  const root = page.locator('.caen-sidebar');
  const soon = (get) => expect.poll(get, { timeout: 45_000 });
  return {
    ...{ red, page, root, soon },
    sees: (selector, text) =>
      soon(() => root.locator(`${selector}:visible`).allInnerTexts().then(String)).toMatch(text),
    press: (name) => root.getByRole('button', { name }).click(),
    open: (name) => root.getByRole('tab', { name }).click(),
  };
}

/** How many of these rows can be seen whole. */
const wholeRows = (rows) =>
  rows.evaluateAll(
    (all) =>
      all.filter((row) => {
        const { x, top, bottom } = row.getBoundingClientRect();
        return [top + 1, bottom - 1].every((y) => row.contains(document.elementFromPoint(x + 60, y)));
      }).length,
  );

it('surveys a reader that no flow uses, suggests a threshold, and stops when it is closed', async () => {
  const { sim, port } = await simulated({ model: 'proton' });
  [-40, -45, -50.5, -66, -70, -74].forEach((level, i) => sim.field.add({ epc: epcOf(i) }, i ? [0] : [0, 1], level));
  const reader = { id: 'r', type: 'caen-reader', host: '127.0.0.1', port, antennas0: '0, 1' };
  const { red, page, root, soon, sees, press, open } = await sidebar([TAB, reader]);
  await sees('.caen-state', /Idle/);
  await press('Start');
  await soon(() => wholeRows(root.locator('.caen-tag'))).toBe(6);
  await open('Survey');
  await soon(() => wholeRows(root.locator('.caen-signal'))).toBe(7);

  const row = (number) => root.locator(`.caen-signal[data-epc="${epcOf(number)}"]`).first();
  const numbers = async (number) => (await row(number).locator('span').allInnerTexts()).slice(1).map(Number);
  await soon(async () => (await row(1).locator('.caen-plot-bars').getAttribute('d')).split('M').length).toBeGreaterThan(
    3,
  );
  const [antenna, least, usual, greatest, rate] = await numbers(1);
  expect([antenna, least < usual && usual < greatest, rate > 1]).toEqual([0, true, true]);
  expect(Math.abs(usual + 43)).toBeLessThan(3);

  for (const number of [0, 1, 2]) await row(number).getByRole('checkbox').check();
  await sees('.caen-advice', /Suggested: -5[3-8] dBm/);
  await press('Try it');
  await sees('.caen-kept', /keeps 3 of 6/);
  const verdicts = () => Promise.all([2, 3].map((number) => row(number).getAttribute('data-verdict')));
  expect(await verdicts()).toEqual(['kept', 'dropped']);
  await root.getByRole('slider').fill('-47');
  expect(await verdicts()).toEqual(['sometimes', 'dropped']);
  await row(4).getByRole('checkbox').check();
  await sees('.caen-advice', /They overlap/);

  // A quarter of the power is 6 dB less, which puts the weakest tag out of range. The survey and the marks go on.
  await red.post('/flows', [TAB, { ...reader, power: sim.device.power / 4 }]);
  await soon(async () => Math.abs((await numbers(1))[2] - usual + 6)).toBeLessThan(2);
  await sees('.caen-kept', /of [45]$/);
  expect([await row(5).getAttribute('data-verdict'), await row(1).getByRole('checkbox').isChecked()]).toEqual([
    '',
    true,
  ]);

  await page.evaluate(() => RED.sidebar.show('info'));
  await soon(() => [sim.streaming, sim.connected]).toEqual([false, false]);
});

it('finds one tag, with a meter that falls when the tag or Node-RED falls silent', async () => {
  const { sim, port } = await simulated();
  sim.field.add({ epc: OTHER }, [0], -35);
  const { page, root, soon, sees, press, open } = await sidebar([
    TAB,
    { id: 'r', type: 'caen-reader', host: '127.0.0.1', port },
  ]);
  const level = async () => Number(await root.getByRole('meter').getAttribute('aria-valuenow'));
  await press('Start');
  await open('Find');
  await root.getByPlaceholder('Filter').fill(EPC.toLowerCase());
  await sees('.caen-reading', /Not heard/);
  sim.field.add({ epc: EPC }, [2], -70);
  await sees('.caen-finder', /-(69|7[01]) dBm[^]*Antenna 2/);
  expect(await level()).toBeLessThan(35);
  sim.field.add({ epc: EPC }, [1], -40);
  await soon(level).toBeGreaterThan(75);
  sim.field.remove(EPC);
  await sees('.caen-finder', /Not heard[^]*Antenna 1 · last heard \d+ s ago/);
  expect(await level()).toBe(0);

  await press('Find another tag');
  await root.locator('.caen-tag:visible', { hasText: OTHER }).click();
  await soon(level).toBeGreaterThan(75);
  await page.route('**/caen/**', () => undefined);
  await soon(level).toBe(0);
  await soon(() => sim.streaming).toBe(false);
});

it('records reads and a watched pin to a file that the simulator plays', async () => {
  const { sim, port, sent } = await simulated({ rate: 50 });
  sim.field.add({ epc: EPC }, [1]);
  const reader = { id: 'r', type: 'caen-reader', name: '../Dock 1', host: '127.0.0.1', port };
  const inventory = { id: 'i', z: 'tab', type: 'caen-inventory', reader: 'r', mode: 'continuous', ...place };
  const pin = { id: 'g', z: 'tab', type: 'caen-gpio', reader: 'r', mode: 'watch', pin: 0, ...place };
  const { red, page, soon, sees, press } = await sidebar([TAB, reader, inventory, pin]);
  await press('Record to a file');
  await sees('.caen-recording', /Recording: [1-9]\d* s, \d+ reads/);
  const polls = sent('GetIO').length;
  await soon(() => sent('GetIO').length).toBeGreaterThan(polls);
  sim.setInput(0, true);
  await sees('.caen-recording', /1 input change/);
  await press('End the recording');
  await sees('.caen-recording', /Saved as Dock-1-[\d-]+\.jsonl/);
  await press('Copy the path');
  const file = await page.evaluate(() => navigator.clipboard.readText());
  const [download] = await Promise.all([page.waitForEvent('download'), press('Download')]);
  expect(file).toBe(join(red.userDir, 'caen-recordings', download.suggestedFilename()));
  const text = readFileSync(file, 'utf8');
  expect(readFileSync(await download.path(), 'utf8')).toBe(text);

  await press('Clear the list');
  await red.post('/flows', [TAB, { ...reader, transport: 'simulator', simRecording: file }, inventory]);
  await page.locator('.caen-sidebar summary').click();
  await sees('.caen-counters', new RegExp(`Reads ${text.match(/"epc"/g).length.toLocaleString('en-US')}\\n`));
  await sees('.caen-tag', new RegExp(`^${EPC}[^]*Ant 1`));
});

it('follows the reader of the open flow, into subflows too, and keeps a choice of the user', async () => {
  const reader = (id, z) => ({ id: `${id}-id`, z, name: id, type: 'caen-reader', transport: 'simulator' });
  const user = (z, id) => ({ id: `in-${z}`, z, type: 'caen-inventory', reader: id, ...place });
  const env = (value) => [{ name: 'READER', type: 'conf-type', value }];
  const subflow = (id, more) => ({ id, name: id, type: 'subflow', in: [], out: [], ...more });
  const instance = (z, id, more) => ({ id: `${id}-on-${z}`, z, type: `subflow:${id}`, ...place, ...more });
  const { page, root, soon } = await sidebar([
    ...['one', 'two', 'given', 'north', 'south', 'empty'].map((id) => ({ id, label: id, type: 'tab' })),
    ...[reader('Spare'), reader('Dock'), reader('Gate'), reader('Shelf'), reader('Inner', 'own')],
    ...[subflow('own'), subflow('takes', { env: [{ name: 'READER', type: 'caen-reader', value: '' }] })],
    ...[user('one', 'Dock-id'), user('two', 'Gate-id'), user('own', 'Inner-id'), user('takes', '${READER}')],
    instance('given', 'takes', { env: env('Shelf-id') }),
    instance('north', 'own', { name: 'North' }),
    instance('south', 'own', { name: 'South' }),
  ]);
  const select = root.getByLabel('Reader');
  const chosen = () => select.evaluate(({ selectedOptions }) => selectedOptions[0]?.text);
  const follows = {
    one: 'Dock',
    two: 'Gate',
    south: 'South: Inner',
    given: 'Shelf',
    north: 'North: Inner',
    takes: 'Shelf',
  };
  for (const [flow, name] of Object.entries(follows)) {
    await page.evaluate((flow) => RED.workspaces.show(flow), flow);
    await soon(chosen).toBe(name);
  }
  await select.selectOption('Spare-id');
  for (const flow of ['takes', 'empty']) {
    await page.evaluate((flow) => RED.workspaces.show(flow), flow);
    for (let i = 0; i < 2; i++) await page.waitForResponse('**/live*');
    expect(await chosen()).toBe('Spare');
  }
});

it('asks for 10,000 tags in parts, and for the plots in view alone', async () => {
  const { sim, port } = await simulated({ rate: 10_000 });
  for (let i = 0; i < 10_000; i++) sim.field.add();
  const { page, root, sees, press, open } = await sidebar([
    TAB,
    { id: 'r', type: 'caen-reader', host: '127.0.0.1', port },
  ]);
  await press('Start');
  await open('Survey');
  await sees('.caen-kept', /keeps 10000 of 10000/);
  const { tags } = await (await page.waitForResponse('**/live*')).json();
  expect(tags.length).toBeLessThan(1030);
  const rows = await root.locator('.caen-signal').count();
  expect([rows < 15, tags.filter(({ signals }) => signals[0].plot).length]).toEqual([true, rows]);
});
