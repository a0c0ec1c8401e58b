// The dashboard as it is used on a site: imported in the editor, with the user's own names and a reader on the network.
import { expect, it, onTestFinished } from 'vitest';
import { serveTcp, Simulator } from '../../src';
import { launch, openEditor } from '../support/browser.mjs';
import { stilled } from '../support/dashboard-flows.mjs';
import { openDashboard } from '../support/dashboard-page.mjs';
import { example, startNodeRed } from '../support/node-red.mjs';

const MARKUP = '<img src=x onerror=alert(1)> {{ 1 + 1 }} & <b>';
const LONG_NAME = 'Akkuschlagbohrschrauberersatzteilaufbewahrungskoffer'.repeat(2);
const DRILL = '3474257BF400000000000211';

async function chromium() {
  const browser = await launch();
  onTestFinished(() => browser.close());
  return browser;
}

it('keeps names as text and times local, and shows a silent cable and a stopped Node-RED', async () => {
  const simulator = new Simulator({ model: 'proton', tags: 0 });
  const server = await serveTcp(simulator);
  onTestFinished(() => server.close());
  simulator.field.add({ epc: DRILL }, [0]);
  const text = JSON.stringify([...stilled(example('07')), ...example('19')])
    .replaceAll(/Cordless drill|Espresso beans/g, MARKUP)
    .replaceAll(/Torque wrench|Step ladder|Trieste/g, LONG_NAME);
  const nodes = [...new Map(JSON.parse(text).map((node) => [node.id, node])).values()];
  const crib = nodes.find(({ type, name }) => type === 'caen-reader' && name === 'Tool crib');
  Object.assign(crib, { transport: 'tcp', host: '127.0.0.1', port: server.port });
  const flows = nodes.filter(({ type, reader }) => type !== 'caen-simulator' || reader !== crib.id);
  const [red, browser] = await Promise.all([startNodeRed({ flows }), chromium()]);
  // Its offset is no whole hour, so neither UTC nor the zone of this computer can pass for it.
  const options = { timezoneId: 'Asia/Kathmandu', locale: 'en-GB' };
  const [first, tools] = await Promise.all(
    ['rfid', 'tool-crib'].map((path) => openDashboard(browser, red, path, options)),
  );

  const pressedAt = Date.now();
  await first.press('Receive a short pallet');
  await first.sees('.pass', /Short/);
  const [pass] = await first.textsOf('.pass');
  expect(pass).toContain(`Missing: 2 × ${MARKUP}`);
  const secondsSince = Array.from({ length: (Date.now() - pressedAt) / 1000 + 2 }, (_, i) => pressedAt + i * 1000);
  const times = secondsSince.map((time) =>
    new Date(time).toLocaleTimeString('en-GB', { timeZone: options.timezoneId }),
  );
  expect(times).toContain(pass.match(/\d\d:\d\d:\d\d/)[0]);
  expect(await first.textsOf('.zone li')).toContain(MARKUP);
  expect(await tools.textsOf('.tool h3')).toContain(MARKUP);
  await tools.sees('.tool', `${LONG_NAME} Drawer 2 Never seen`);
  for (const { page, fits } of [first, tools]) {
    await fits();
    expect([await page.locator('.rfid img, .rfid b').count(), page.errors]).toEqual([0, []]);
  }

  simulator.faults.unplugged = true;
  await first.sees('.alarm', 'The reader “Tool crib” is not answering', 10_000);
  await first.sees('.zone.stale', /^Tool crib Last known/);
  await tools.sees('.tool.stale', /Was in/);

  await red.stop('SIGKILL');
  await first.sees('.alarm', /^Node-RED is not answering/);
  expect(await first.textsOf('.reader .said')).toEqual(['Unknown', 'Unknown', 'Unknown']);
});

it('imports one page after another into one dashboard, with no invalid node', async () => {
  const [red, browser] = await Promise.all([startNodeRed(), chromium()]);
  const page = await openEditor(browser, red);
  for (const [i, number] of ['19', '07', '16', '18', '20'].entries()) {
    await page.evaluate(() => RED.actions.invoke('core:show-import-dialog'));
    await page.fill('#red-ui-clipboard-dialog-import-text', JSON.stringify(example(number)));
    await page.press('#red-ui-clipboard-dialog-import-text', 'End');
    await page.click('#red-ui-clipboard-dialog-ok');
    // The editor asks, because it has the base and the theme already.
    if (i > 0) await page.getByRole('button', { name: 'Import copy' }).last().click();
  }
  const found = await page.evaluate(() => {
    const nodes = RED.nodes.filterNodes({});
    RED.nodes.eachConfig((node) => void nodes.push(node));
    const count = (type) => nodes.filter((node) => node.type === type).length;
    const invalid = nodes.filter((node) => node.valid === false).map(({ type, name }) => `${type} ${name}`);
    return { bases: count('ui-base'), themes: count('ui-theme'), pages: count('ui-page'), invalid };
  });
  expect(found).toEqual({ bases: 1, themes: 1, pages: 5, invalid: [] });
});
