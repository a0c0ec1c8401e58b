// One node of each type as a hand-written flow might have it, and the check that its dialog changes nothing.
import { expect } from 'vitest';
import { closeDialog, openDialog } from './browser.mjs';

export const ODD_NODES = [
  { type: 'caen-inventory' },
  {
    type: 'caen-inventory',
    mode: 'continuous',
    output: 'presence',
    lostAfter: 500,
    rssi: 'false',
    tid: '${TID}',
    source: '${SOURCE}',
    antennas: '0, 1',
  },
  { type: 'caen-read', bank: 'tid', address: 'job.at', addressType: 'msg', length: 12 },
  {
    type: 'caen-write',
    select: 'mask',
    mask: 'E280',
    bank: 'user',
    dataType: 'template',
    data: 'LOT-{{lot}}',
    format: 'text',
  },
  { type: 'caen-lock', locks: { user: 'permalock', epc: 'lock' }, allowIrreversible: 'false' },
  { type: 'caen-gpio', mode: 'pulse', pin: 2 },
  { type: 'caen-notification-in' },
  { type: 'caen-command', command: 'G2Write', params: { bank: 3, address: 0 } },
  { type: 'caen-epc', direction: 'encode' },
  { type: 'caen-portal', expected: '80614141123458\t3' },
  { type: 'caen-tracker', zones: [{ name: '<b>Store</b>', reader: 'Dock', antennas: [0, 1] }], remember: 'false' },
  { type: 'caen-count', expected: '80614141123458\t3' },
  { type: 'caen-simulator', action: 'pass' },
  { type: 'caen-outbox', timeout: 5000, keyProperty: 'payload.id' },
  { type: 'caen-epcis', readPoint: '9521141000014 door1', bizStep: 'packing', allowEmpty: 'true' },
  { type: 'caen-commission', gtin: '614141999996', firstSerial: '${FIRST}', locks: { tid: 'lock' }, wait: 'true' },
  { type: 'caen-sensor', model: 'rt0012', operation: 'start', interval: 60000 },
].map((node, i) => ({ id: `n${i}`, z: 'odd', reader: 'odd-reader', x: 200, y: 40 + 50 * i, wires: [], ...node }));

export const ODD_FLOW = [
  { id: 'odd', type: 'tab', label: 'Odd' },
  { id: 'odd-reader', type: 'caen-reader', transport: 'simulator', power: 316 },
  ...ODD_NODES,
];

export const exported = (page, id) =>
  page.evaluate((id) => RED.nodes.convertNode(RED.nodes.node(id), { credentials: false }), id);

export async function openAndSave(page, id) {
  const before = await exported(page, id);
  await openDialog(page, id);
  const form = page.locator('.red-ui-tray .caen-form');
  expect(await form.textContent(), id).not.toMatch(/\b(field|label|action|area|group|unit|warning)\.\w+|@uhf-tools/);
  expect(await form.locator('.input-error:visible').count(), id).toBe(0);
  expect(await form.evaluate((root) => root.scrollWidth - root.clientWidth), id).toBe(0);
  await closeDialog(page);
  expect(await page.evaluate((id) => RED.nodes.node(id).valid, id), id).toBe(true);
  return { before, after: await exported(page, id) };
}
