// Tables of items, and the nodes that use them.
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { hasReleasedFields } from '../support/contract.mjs';
import { epcOfText } from '../../src/identity/plain-text';
import { flow, flowOf, helper, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { scratchFolder, sleep } from '../support/scratch.mjs';

const WORKBOOK = join(root, 'test/fixtures/stock.xlsx');
const tableOf = (name) => `EPC,Name\n${EPC},${name}`;
const items = (settings) => ({ id: 't', type: 'caen-items', name: 'Tools', ...settings });

it('names the tags of notifications, the first ones too, from a workbook', async () => {
  const { payloads } = await flow([
    { type: 'caen-notification-in', notifyInterval: 20, items: 't' },
    items({ file: WORKBOOK }),
  ]);
  await expect.poll(() => payloads()[0]).toBeDefined();
  expect(payloads()[0]).toMatchObject({ epc: EPC, item: { Désignation: 'Caffè crème' } });
  expect(payloads()[0].gs1).toBeUndefined();
});

it('gives an event the text of its EPC in place of a GS1 identity', async () => {
  const epc = epcOfText('000000019999');
  const prepare = (sim) => sim.field.add({ epc });
  const { payloads } = await flow([{ type: 'caen-notification-in', notifyInterval: 20, gs1: true, text: true }], {
    prepare,
  });
  const eventOf = (wanted) => payloads().find((event) => event.epc === wanted);
  await expect.poll(() => eventOf(epc) && eventOf(EPC)).toBeDefined();
  expect([eventOf(epc).text, eventOf(epc).gs1, eventOf(EPC).text, eventOf(EPC).gs1.serial]).toEqual([
    '000000019999',
    undefined,
    undefined,
    '6789',
  ]);
});

it('encodes a scan with the prefixes of the node, and decodes an ISO read as one', async () => {
  const nodes = [
    { type: 'caen-epc', direction: 'encode', companyPrefixes: '801234567, 0614141', filter: '3' },
    { id: 'plus', type: 'caen-epc', direction: 'encode', scheme: 'sgtin++', hostname: 'id.example.com' },
    { id: 'decode', type: 'caen-epc' },
  ];
  const { ask } = await load(nodes, { reader: { transport: 'simulator' } });
  const payload = ']d2018061414112345810L1\u001d216789\u001d17271231';
  expect((await ask({ payload })).payload).toBe(EPC);
  const epc = (await ask({ payload }, 'plus')).payload;
  const [plus, iso] = (await ask({ payload: [{ epc }, { epc: EPC, pc: '31AE' }] }, 'decode')).payload;
  expect(plus.gs1.digitalLink).toBe('https://id.example.com/01/80614141123458/10/L1/21/6789?17=271231');
  hasReleasedFields('plus identity', { payload: [plus] });
  expect([iso.gs1, iso.iso.afi]).toEqual([undefined, 'AE']);
});

const inventory = { type: 'caen-inventory', items: 't', topic: 'tools/{{item.Name}}' };

function fileWith(text) {
  const file = join(scratchFolder(), 'tools.csv');
  writeFileSync(file, text);
  return file;
}

it.each([
  ['continuous', 'read'],
  ['continuous', 'list'],
  ['continuous', 'presence'],
  ['once', 'read'],
  ['once', 'list'],
  ['once', 'presence'],
])(
  'names the very first tag of a %s inventory with the output %s, while a large file is read',
  async (mode, output) => {
    const rows = Array.from({ length: 12_000 }, (_, i) => `\nCAFE${String(i).padStart(12, '0')},Box ${i}`);
    const file = fileWith(tableOf('Trapano più grande') + rows.join(''));
    const { out, send } = await flow([{ ...inventory, mode, output, interval: 20 }, items({ file })]);
    if (mode === 'once') send();
    const first = () => out.find(({ payload }) => [payload].flat().length > 0);
    await expect.poll(first).toBeDefined();
    expect([first().payload].flat()[0].item).toEqual({ EPC, Name: 'Trapano più grande' });
    if (output !== 'list') expect(first().topic).toBe('tools/Trapano più grande');
  },
);

it('gives each flow a row and an identity of its own', async () => {
  const node = { ...inventory, mode: 'continuous', gs1: true };
  const { out, side } = await flow([
    node,
    { ...node, id: 'other', wires: [['side']] },
    items({ table: tableOf('Drill') }),
  ]);
  helper.getNode('out').on('input', ({ payload }) => (payload.item.Name = payload.gs1.serial = 'altered'));
  await expect.poll(() => out.filter(({ payload }) => payload.item.Name === 'altered').length).toBeGreaterThan(5);
  expect(new Set(side.map(({ payload }) => payload.item.Name + payload.gs1.serial))).toEqual(new Set(['Drill6789']));
});

it('reads a file again when it changes, and keeps the last good table, through a deploy too', async () => {
  const file = fileWith(tableOf('Drill'));
  const nodes = [inventory, items({ file })];
  const { ask, caught, status, port } = await flow(nodes);
  const name = async () => (await ask()).payload.item?.Name;
  expect(await name()).toBe('Drill');
  writeFileSync(`${file}.new`, tableOf('Saw'));
  renameSync(`${file}.new`, file);
  await expect.poll(name, { interval: 200 }).toBe('Saw');

  writeFileSync(file, `${tableOf('Hammer')}\n30742,Pliers`);
  await expect.poll(() => caught[0]?.error.message).toMatch(/Tools: .*tools.csv, line 3: .*last good table/);
  await expect.poll(status).toMatchObject({ fill: 'yellow', text: 'check the items' });
  await sleep(1200);
  expect([await name(), caught.length, caught[0].error.code]).toEqual(['Saw', 1, 'INVALID_INPUT']);
  rmSync(file);
  await expect.poll(() => caught[1]?.error.message).toMatch(/no such file/);
  await helper.setFlows(
    flowOf([inventory, items({ file, name: 'Renamed' })], { host: '127.0.0.1', port: String(port) }),
    'nodes',
  );
  expect(await name()).toBe('Saw');

  writeFileSync(file, tableOf('Hammer'));
  await expect.poll(name, { interval: 200 }).toBe('Hammer');
  await expect.poll(() => status().fill).toBe('green');
});

it('still sends its reads when the table is wrong from the start', async () => {
  const { ask, caught } = await flow([inventory, items({ table: 'Name\nDrill' })]);
  expect((await ask()).payload).toMatchObject({ epc: EPC });
  expect(caught.map(({ error }) => error.message)).toEqual([expect.stringMatching(/Tools: table.*no EPC/)]);
});

it('gives an ISO tag its AFI where the PC word is read, and text where that is on', async () => {
  const prepare = (sim) => [sim.field.add({ epc: OTHER, afi: 0xa1 }), sim.field.add({ epc: epcOfText('BIN-7') })];
  const node = { type: 'caen-inventory', output: 'list', duration: 200, gs1: true, pc: true, text: true, items: 't' };
  const { payload } = await (await flow([node, items({ table: tableOf('Drill') })], { prepare })).ask();
  hasReleasedFields('named list', { payload: ['iso', 'text', 'item'].map((name) => payload.find((tag) => tag[name])) });
  const kinds = payload.map(({ gs1, iso, text }) => [gs1?.serial, iso?.afi, text].join());
  expect(kinds.sort()).toEqual([',,BIN-7', ',A1,', '6789,,']);
});

const portal = { type: 'caen-portal', trigger: 'signal', wires: [['out'], ['side']] };

function pass(send, ...epcs) {
  for (const payload of [true, ...epcs.map((epc) => ({ epc })), false]) send({ payload });
}

it('judges a pass by the workbook that came just before it, and names what is missing and unexpected', async () => {
  const table = 'EPC,GTIN,Shelf\nCAFE0001,,Z9\n,614141999996,B4';
  const { send, side } = await load([{ ...portal, items: 't' }, items({ table })], {
    reader: { transport: 'simulator' },
  });
  send({ action: 'expect', payload: readFileSync(WORKBOOK) });
  pass(send, EPC, 'CAFE0001');
  await expect.poll(() => side[0]).toBeDefined();
  hasReleasedFields('named pass', side[0]);
  expect(side[0].payload).toMatchObject({
    tags: [{ item: { Désignation: 'Caffè crème' } }, { item: { Shelf: 'Z9' } }],
    missing: [{ quantity: 2 }, { quantity: 1200, item: { Désignation: 'Müller, groß', Shelf: 'B4' } }],
    unexpected: [{ epc: 'CAFE0001', item: { Shelf: 'Z9' } }],
  });
});

it('takes lists in the order of their messages, and keeps the one before a bad one', async () => {
  const { send, out, caught } = await load([{ ...portal, quantityColumn: 'Sent' }], {
    reader: { transport: 'simulator' },
  });
  send({ action: 'expect', payload: `EPC\n${`${OTHER}\n`.repeat(10_000)}` });
  send({ action: 'expect', payload: 'GTIN,Ordered,Sent\n80614141123458,5,1' });
  send({ action: 'expect', payload: readFileSync(WORKBOOK).subarray(0, 900) });
  pass(send, EPC);
  await expect.poll(() => out[0]?.payload.complete).toBe(true);
  expect(caught.map(({ error }) => error.message)).toEqual([expect.stringMatching(/workbook cannot be read/)]);
});
