// Tables of items, and the nodes that use them.
import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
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
  const payload = ']d2018061414112345810L1\u001d216789';
  expect((await ask({ payload })).payload).toBe(EPC);
  const epc = (await ask({ payload }, 'plus')).payload;
  const [plus, iso] = (await ask({ payload: [{ epc }, { epc: EPC, pc: '31AE' }] }, 'decode')).payload;
  expect(plus.gs1.digitalLink).toBe('https://id.example.com/01/80614141123458/10/L1/21/6789');
  expect([iso.gs1, iso.iso.afi]).toEqual([undefined, 'AE']);
});
