import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];

export function launch() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('Chromium is not on the PATH. Install it, or set CHROMIUM to its path.');
  return chromium.launch({ executablePath, args: FLAGS });
}

/** `page.errors` collects what the console and the page complain of. Requests to other hosts never leave. */
export async function openPage(browser, url, options) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 950 }, locale: 'en-US', ...options });
  await context.route(
    (address) => address.hostname !== '127.0.0.1',
    (route) => route.fulfill({ json: { modules: [] } }),
  );
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  page.errors = [];
  page.on(
    'console',
    (entry) => entry.type() === 'error' && page.errors.push(`${entry.text()} ${entry.location().url}`),
  );
  page.on('pageerror', (error) => page.errors.push(error.stack));
  await page.goto(url);
  return page;
}

export async function openEditor(browser, red, options) {
  const page = await openPage(browser, red.url, options);
  await page.waitForSelector('.red-ui-palette-node[data-palette-type="caen-inventory"]', { state: 'attached' });
  await page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  return page;
}

/** The trays slide for a quarter of a second, and take no click until they have settled. */
const settled = (page) => page.waitForTimeout(450);

export async function dialogOpened(page) {
  await page.waitForSelector('.red-ui-tray .caen-form');
  await settled(page);
}

export async function openDialog(page, id) {
  await page.evaluate((id) => {
    const node = RED.nodes.node(id);
    if (node._def.category === 'config') RED.editor.editConfig('', node.type, id);
    else RED.editor.edit(node);
  }, id);
  await dialogOpened(page);
}

export async function closeDialog(page, button = 'ok') {
  const config = page.locator(`#node-config-dialog-${button}`);
  await ((await config.count()) ? config : page.locator(`#node-dialog-${button}`)).click();
  await settled(page);
}
