// Every example, unchanged, in a real Node-RED.
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { expect, it, onTestFinished } from 'vitest';
import { example, EXAMPLES, startNodeRed, watch } from '../support/node-red.mjs';

const LONG = { timeout: 25_000 };
const GTIN = '80614141123458';
const tested = [];

async function deployed(flows) {
  const red = await startNodeRed();
  const seen = await watch(red);
  expect((await red.post('/flows', flows)).status).toBe(204);
  await expect.poll(() => red.log.match(/Started flows/g).length).toBe(2);
  onTestFinished(() => expect(seen.of('what went wrong')).toEqual([]));
  const named = (name) => flows.find((node) => node.name === name).id;
  return {
    ...seen,
    red,
    named,
    click: async (name) => expect((await red.post(`/inject/${named(name)}`)).status).toBe(200),
  };
}

function plays(start, test) {
  tested.push(...start);
  it(start.map((each) => EXAMPLES.find((name) => name.startsWith(each))).join(' and '), () =>
    test(...start.map(example)),
  );
}

plays(['01'], async (flows) => {
  const { of, status, click } = await deployed(flows);
  await expect.poll(() => of('tag read')[0]).toMatchObject({ reader: 'Reader 1', gs1: { scheme: 'sgtin-96' } });
  const inventory = flows.find(({ type }) => type === 'caen-inventory').id;
  await expect.poll(() => status[inventory].text).toMatch(/^\d reads?\/s$/);
  await click('stop');
  await expect.poll(() => status[inventory].text).toBe('stopped');
});

plays(['02'], async (flows) => {
  const { of, click } = await deployed(flows);
  await click('place a tag');
  await expect.poll(() => of('arrived')).toMatchObject([{ gs1: { serial: '1001' } }]);
  await click('who is here?');
  await expect.poll(() => of('present')).toMatchObject([[{ gs1: { gtin: GTIN } }]]);
  await click('take it away');
  await expect.poll(() => of('left')).toHaveLength(1);
});

plays(['03'], async (flows) => {
  const { of, click, red } = await deployed(flows);
  for (const count of [1, 2]) {
    await click('place a blank tag');
    await click('GTIN and serial');
    await expect.poll(() => of('commissioned')).toHaveLength(count);
  }
  const [first, second] = of('commissioned');
  expect(first).toMatchObject({ epc: '3074257BF7194E4000001A85', gs1: { gtin: GTIN, serial: '6789' } });
  expect(second.tid).not.toBe(first.tid);
  const reader = flows.find(({ type }) => type === 'caen-reader').id;
  expect((await (await red.post(`/caen/readers/${reader}/banks`, first)).json()).reserved).toEqual({
    error: 'TAG_LOCKED',
  });
});

plays(['04'], async (flows) => {
  const { of, click, status, named } = await deployed(flows);
  await click('whole pallet');
  await expect
    .poll(() => of('complete'), LONG)
    .toMatchObject([{ direction: 'out', count: 4, gtins: { [GTIN]: 3 }, closedBy: 'signal' }]);
  await expect.poll(() => status[named('green lamp')].text).toBe('on');
  expect(status[named('red lamp')].text).toBe('connected');
  await click('one case short');
  await expect
    .poll(() => of('incomplete'), LONG)
    .toMatchObject([{ missing: [{ gtin: GTIN, quantity: 1 }], unexpected: [] }]);
  await expect.poll(() => status[named('red lamp')].text).toBe('on');
});

plays(['05'], async (flows) => {
  const { of, click } = await deployed(flows);
  const serials = (name) => of(name).map(({ gs1 }) => gs1.serial);
  await click('place a tag');
  await expect.poll(() => serials('observed')).toContain('1001');
  await click('take it away');
  await expect.poll(() => serials('lost')).toContain('1001');
});

plays(['06'], async (flows) => {
  const { of, click } = await deployed(flows);
  await expect
    .poll(() => [of('health'), of('counters'), of('antenna 0')])
    .toMatchObject([[{ firmware: '1.0.0', power: 500 }], [{ state: 'connected' }], ['good']]);
  await click('pull the cable');
  await expect.poll(() => of('link').slice(-2), LONG).toEqual(['disconnected', 'connected']);
});

plays(['07'], async (flows) => {
  // A debug node beside each widget shows what the widget is given.
  const widgets = flows.filter(({ type }) => /^ui-(table|chart)/.test(type));
  const taps = widgets.map(({ id, z, name }) => ({ id: `tap${id}`, z, name, type: 'debug', x: 0, y: 0, wires: [] }));
  const tapped = (wires) =>
    wires.map((port) => port.flatMap((id) => (widgets.some((each) => each.id === id) ? [id, `tap${id}`] : id)));
  const { of, red } = await deployed([
    ...flows.map((node) => (node.wires ? { ...node, wires: tapped(node.wires) } : node)),
    ...taps,
  ]);
  await expect
    .poll(() => of('last passes')[0], LONG)
    .toMatchObject([{ Direction: 'out', 'Pallet (SSCC)': '106141412345678908', Tags: 4 }]);
  expect(of('tags present').at(-1)[0].GS1).toMatch(/^\(01\)/);
  expect(Math.max(...of('reads a second'))).toBeGreaterThan(100);
  expect((await fetch(`${red.url}/dashboard/rfid`)).status).toBe(200);
});

plays(['08', '09'], async (site, collector) => {
  const broker = await Aedes.createBroker();
  const server = createServer(broker.handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise((resolve) => broker.close(() => server.close(resolve))));
  const onPort = (flows) =>
    flows.map((node) => (node.type === 'mqtt-broker' ? { ...node, port: server.address().port } : node));
  const { of } = await deployed(onPort(collector));
  await deployed(onPort(site));
  await expect.poll(() => of('site status')).toEqual(['online']);
  await expect
    .poll(() => of('tag event')[0], LONG)
    .toMatchObject({ site: 'site-a', reader: 'dock-1', event: expect.stringMatching(/arrived|left/) });
});

it("words a status that holds a number in the runtime's language", async () => {
  const flows = example('01');
  const { status } = await watch(await startNodeRed({ flows, settings: { lang: 'it-IT' } }));
  await expect
    .poll(() => status[flows.find(({ type }) => type === 'caen-inventory').id]?.text)
    .toMatch(/^\d lettur[ae]\/s$/);
});

it('leaves no example out', () => expect(tested).toEqual(EXAMPLES.map((name) => name.slice(0, 2))));
