import { createRequire } from 'node:module';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { closeDialog, dialogOpened, launch, openDialog, openEditor } from '../support/browser.mjs';
import { exported, ODD_FLOW, openAndSave } from '../support/dialogs.mjs';
import { example, EXAMPLES, startNodeRed } from '../support/node-red.mjs';
import { EPC, simulated } from '../support/rig.mjs';
import { freePort } from '../support/scratch.mjs';

const require = createRequire(import.meta.url);
const { readSettings } = require('../../dist/nodes/common/settings');
const MARKUP = '<img src=x onerror=window.hacked=1>';
let browser;
beforeAll(async () => void (browser = await launch()));
afterAll(() => browser.close());

async function editor(flows, options) {
  const red = await startNodeRed({ flows });
  const page = await openEditor(browser, red, options);
  onTestFinished(async () => {
    expect([page.errors, await page.evaluate(() => window.hacked)]).toEqual([[], undefined]);
    await page.context().close();
  });
  const sees = (selector, text) =>
    expect.poll(() => page.locator(selector).allInnerTexts().then(String), { timeout: 20_000 }).toMatch(text);
  return { red, page, sees };
}

const showSidebar = (page, id = 'caen-rfid') => page.evaluate((id) => RED.sidebar.show(id), id);

it('takes a new user from the palette to a tag in the sidebar, and shows markup as text', async () => {
  const { sim, port, log } = await simulated({ info: { firmware: MARKUP } });
  sim.field.add({ epc: EPC, user: Buffer.from(MARKUP).toString('hex') });
  const { page, sees } = await editor([], { permissions: ['clipboard-read', 'clipboard-write'] });

  const entry = page.locator('.red-ui-palette-node[data-palette-type="caen-inventory"]');
  await entry.hover();
  await page.mouse.down();
  await page.mouse.move(500, 300, { steps: 10 });
  await page.mouse.up();
  await page.locator('.red-ui-flow-node-group').dblclick();
  await dialogOpened(page);
  await page.click('#node-input-btn-reader-add');
  await page.waitForSelector('#node-config-input-name');
  await dialogOpened(page);
  await page.fill('#node-config-input-name', MARKUP);
  await page.fill('#node-config-input-host', '127.0.0.1');
  await page.fill('#node-config-input-port', String(await freePort()));
  await page.click('#caen-test');
  await sees('#caen-test-result', /refused the connection/);
  await page.fill('#node-config-input-port', String(port));
  await page.click('#caen-test');
  await sees('#caen-test-result', /SIMULATOR[^]*0000001[^]*<img src[^]*ETSI 302 208[^]*500 mW \(27 dBm\)[^]*3: good/);
  await page.fill('#caen-power-dbm', '25');
  expect(await page.inputValue('#node-config-input-power')).toBe('316');
  await closeDialog(page);
  await closeDialog(page);
  await page.click('#red-ui-header-button-deploy');
  await expect.poll(() => sim.device.power).toBe(316);

  await showSidebar(page);
  await sees('.caen-state', /Connected: SIMULATOR.*<img src/);
  await page.getByRole('button', { name: 'Scan' }).click();
  await sees('.caen-tag', new RegExp(`${EPC}[^]*dBm[^]*\\(01\\)80614141123458[^]*Ant 0[^]*×1`));
  await page.click('.caen-tag button');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(EPC);
  await page.click('.caen-tag .caen-hex');
  await sees('.caen-banks', /User[^]*<img src=x[^]*TID: Impinj Monza R6[^]*E280 1160[^]*EPC[^]*Reserved/);
  expect(log.commands.filter(({ name }) => /Write|Lock|Program|Kill/.test(name))).toEqual([]);
});

it('opens and saves the dialogs of all examples with nothing changed', async () => {
  const flows = EXAMPLES.filter((name) => !/sites|dashboard/.test(name)).flatMap(example);
  const { page } = await editor(flows);
  const kinds = new Map(
    flows
      .filter(({ type }) => type.startsWith('caen-'))
      .map((node) => [node.type + (node.mode ?? node.target ?? node.command), node.id]),
  );
  for (const id of kinds.values()) {
    const { before, after } = await openAndSave(page, id);
    expect(after).toEqual(before);
  }
  expect(
    await page.evaluate(() =>
      RED.nodes
        .filterNodes({})
        .filter(({ changed }) => changed)
        .map(({ type }) => type),
    ),
  ).toEqual([]);
});

it.each(['en-US', 'it-IT', 'it'])(
  'keeps the meaning of a hand-written flow through its dialogs in %s',
  async (locale) => {
    const { page } = await editor(ODD_FLOW, { locale });
    const env = { TID: 'true', SOURCE: 'Source_2', FIRST: '500' };
    const meaning = (node) =>
      readSettings(
        require(`../../dist/nodes/${node.type.slice(5)}/settings`).settings,
        JSON.parse(JSON.stringify(node).replace(/\$\{(\w+)}/g, (_, name) => env[name])),
      );
    for (const { id } of ODD_FLOW.slice(1)) {
      const { before, after } = await openAndSave(page, id);
      expect(meaning(after), before.type).toEqual(meaning(before));
    }
    const labels = await page.locator('.red-ui-flow-node-label').allTextContents();
    expect(labels).toContain(locale !== 'en-US' ? 'scrivi la memoria utente' : 'write user memory');
    await expect
      .poll(() => page.locator('.red-ui-flow-node-status-label').allTextContents())
      .toContain(locale !== 'en-US' ? 'connesso' : 'connected');
    expect(await page.evaluate(() => RED.nodes.getNodeHelp('caen-read'))).toContain(
      locale !== 'en-US' ? 'Ingressi' : 'Inputs',
    );
  },
);

it('validates as the user types, shows only what applies, and warns of what is for ever', async () => {
  const { page, sees } = await editor(ODD_FLOW);
  const visible = (...names) => Promise.all(names.map((name) => page.locator(`[data-row="${name}"]`).isVisible()));
  await openDialog(page, 'odd-reader');
  await page.selectOption('#node-config-input-transport', 'serial');
  expect(await visible('host', 'serialPort', 'simTags', 'timeout')).toEqual([false, true, false, false]);
  await sees('.caen-ports', /\S/);
  await page.route('**/caen/test*', (route) => route.fulfill({ json: { baudRate: 921600, antennas: [] } }), {
    times: 1,
  });
  await page.click('#caen-test');
  await sees('#caen-test-result', /921600/);
  expect(await page.inputValue('#node-config-input-baudRate')).toBe('921600');
  await page.selectOption('#node-config-input-transport', 'tcp');
  for (const [typed, fault] of [
    ['70000', /from 1 to 65535/],
    ['${PORT}', /^$/],
  ]) {
    await page.fill('#node-config-input-port', typed);
    await sees('[data-row="port"] .caen-fault', fault);
  }
  expect(await page.locator('#node-config-input-host.input-error').count()).toBe(1);
  await closeDialog(page, 'cancel');

  await openDialog(page, 'n4');
  await sees('.caen-danger', /cannot be undone.*tick the box/);
  await page.selectOption('#caen-lock-user', 'lock');
  await sees('.caen-form .caen-danger', /^$/);
  await page.fill('#node-input-password', '5EC2E701');
  await closeDialog(page);
  expect((await exported(page, 'n4')).locks).toEqual({ epc: 'lock', user: 'lock' });
  expect(
    await page.evaluate(() => JSON.stringify(RED.nodes.createExportableNodeSet([RED.nodes.node('n4')]))),
  ).not.toContain('5EC2E701');

  await openDialog(page, 'n7');
  await page.selectOption('#caen-command', 'SetSourceConfig');
  await sees('[data-row="params"] label', /^source,parameter,value$/);
  await page.fill('#caen-parameter-parameter', 'session');
  await page.fill('#caen-parameter-value', 'two');
  await sees('[data-row="params"] .caen-fault', /whole number/);
  await page.fill('#caen-parameter-value', '2');
  await closeDialog(page);
  expect(await exported(page, 'n7')).toMatchObject({
    command: 'SetSourceConfig',
    params: { parameter: 'session', value: '2' },
  });
});

it('catches the slips that would give a wrong result without an error', async () => {
  const { page, sees } = await editor([
    ...ODD_FLOW,
    { id: 'other', type: 'caen-reader', name: 'Dock 2', host: '127.0.0.1' },
  ]);
  const fault = (name, text) => sees(`[data-row="${name}"] .caen-fault`, text);
  await openDialog(page, 'odd-reader');
  await page.fill('#caen-power-dbm', '');
  await page.locator('#caen-power-dbm').pressSequentially('50');
  await fault('power', /from 1 to 10000/);
  await page.selectOption('#node-config-input-transport', 'tcp');
  await page.fill('#node-config-input-host', '127.0.0.1');
  await sees('#caen-twin', /"Dock 2" has this address too/);
  await closeDialog(page, 'cancel');

  await openDialog(page, 'n3');
  await page.selectOption('#node-input-format', 'hex');
  await fault('data', /not hex/);
  await page.evaluate(() =>
    ['msg', 'template'].forEach((type) => window.$('#node-input-data').typedInput('type', type)),
  );
  expect(await page.inputValue('#node-input-format')).toBe('text');
  await closeDialog(page, 'cancel');

  await openDialog(page, 'n0');
  await page.fill('#node-input-topic', 'rfid/{{payload.epc}}/{{antena}}');
  await fault('topic', /no "antena"/);
  await closeDialog(page, 'cancel');

  await openDialog(page, 'n9');
  await sees('#caen-expected', /Entries: 1. Tags in all: 3/);
  for (const side of ['outer', 'inner']) await page.fill(`#node-input-${side}`, '1');
  await fault('inner', /one side only/);
  await closeDialog(page);
  expect(await page.evaluate(() => RED.nodes.node('n9').valid)).toBe(false);
});

it.each(['light', 'dark'])('has readable text in the %s theme', async (theme) => {
  const { page } = await editor(ODD_FLOW);
  await page.evaluate((dark) => document.documentElement.classList.toggle('nr-theme-dark', dark), theme === 'dark');
  await showSidebar(page);
  await openDialog(page, 'n4');
  const contrasts = await page
    .locator(':is(.caen-form, .caen-sidebar) :is(label, p, .caen-note, .caen-state, .caen-muted):visible')
    .evaluateAll((all) => {
      const brightness = (colour) =>
        colour
          .match(/[\d.]+/g)
          .slice(0, 3)
          .reduce((sum, part) => sum + part / 3, 0);
      const behind = (element) => {
        const colour = getComputedStyle(element).backgroundColor;
        return colour.endsWith(', 0)') ? behind(element.parentElement) : colour;
      };
      return all.map((element) => brightness(getComputedStyle(element).color) - brightness(behind(element)));
    });
  expect(contrasts.length).toBeGreaterThan(10);
  expect(contrasts.filter((contrast) => (theme === 'dark' ? contrast : -contrast) < 100)).toEqual([]);
});

it('draws only the rows in view of 5,000 tags, filters them, and asks nothing while closed', async () => {
  const { page, sees } = await editor([
    { id: 'tab', type: 'tab', label: 'Many' },
    { id: 'r', type: 'caen-reader', transport: 'simulator', simTags: 9000, simRate: 10_000 },
    { id: 'i', z: 'tab', type: 'caen-inventory', reader: 'r', mode: 'continuous', x: 200, y: 100, wires: [] },
  ]);
  let requests = 0;
  page.on('request', (request) => request.url().includes('/caen/') && requests++);
  await page.waitForTimeout(1200);
  expect(requests).toBe(0);
  await showSidebar(page);
  await sees('.caen-sidebar', /[5-9]\d{3} tags/);
  expect(await page.locator('.caen-tag').count()).toBeLessThan(30);
  const epc = await page.locator('.caen-tag .caen-hex').first().innerText();
  await page.locator('.caen-tags:visible').evaluate((list) => (list.scrollTop = 200_000));
  await expect.poll(() => page.locator('.caen-tag .caen-hex').first().innerText()).not.toBe(epc);
  await page.getByLabel('Filter by name').fill(epc.toLowerCase());
  await sees('.caen-tag .caen-hex', new RegExp(`^${epc}$`));

  for (const close of [
    () => showSidebar(page, 'info'),
    () => page.evaluate(() => RED.actions.invoke('core:toggle-sidebar')),
  ]) {
    await showSidebar(page);
    await page.waitForTimeout(600);
    await close();
    await page.waitForTimeout(1200);
    requests = 0;
    await page.waitForTimeout(1200);
    expect(requests).toBe(0);
  }
});
