import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { CASES, ID, pass } from '../support/epcis.mjs';
import { load } from '../support/flow.mjs';

const epcis = (settings) => load([{ type: 'caen-epcis', wires: [['out'], ['side']], ...settings }]);

it('gives an event and headers for an http request node, with blanks filled from the message', async () => {
  const { ask } = await epcis({ readPoint: '9521141000014 door1', issuerGln: '9521141000014' });
  const msg = await ask({
    payload: pass('out', CASES),
    readPoint: 'urn:x:ignored',
    bizTransaction: 1099,
    headers: { Authorization: 'Bearer t', 'content-type': 'text/plain' },
  });
  hasReleasedFields('epcis', msg);
  expect(msg.payload).toMatchObject({
    '@context': [expect.stringContaining('epcis-context')],
    eventID: `urn:uuid:${ID}`,
    readPoint: { id: 'https://id.gs1.org/414/9521141000014/254/door1' },
    bizTransactionList: [{ type: 'desadv', bizTransaction: 'urn:epcglobal:cbv:bt:9521141000014:1099' }],
  });
  expect(msg.headers).toEqual({
    Authorization: 'Bearer t',
    'Content-Type': 'application/json',
    'GS1-EPCIS-Version': '2.0.0',
    'GS1-CBV-Version': '2.0.0',
  });
});

it('gives a document, and hands a result with no event to the second output as it came', async () => {
  const { ask, send, side, out } = await epcis({ format: 'document' });
  const payload = pass('unknown', CASES);
  send({ payload, topic: 'door' });
  expect((await ask({ payload: pass('in', CASES) })).payload.epcisBody.eventList).toMatchObject([
    { bizStep: 'receiving' },
  ]);
  expect(side).toMatchObject([{ payload, topic: 'door', epcis: { reason: 'unknownDirection', leftOut: 0 } }]);
  expect(out).toHaveLength(1);
});

it('refuses a GLN with a typing error', async () => {
  const { ask, status } = await epcis({ bizLocation: '9521141000015' });
  expect((await ask({ payload: pass('in', CASES) })).error).toMatchObject({ code: 'INVALID_INPUT' });
  expect(status()).toMatchObject({ fill: 'red', text: 'check the settings' });
});

it('takes what a real tracker and a real count send', async () => {
  const { send, payloads, caught } = await load([
    { type: 'caen-epcis', bizLocation: 'urn:x:site', zones: 'Dock = urn:x:dock' },
    { id: 'tracker', type: 'caen-tracker', wires: [['n']] },
    { id: 'count', type: 'caen-count', wires: [['n'], []] },
  ]);
  const read = () => ({ payload: { ...CASES[0], reader: 'Dock', antenna: 0, time: Date.now() } });
  const epcList = ['urn:epc:id:sgtin:9521141.012345.9'];
  send(read(), 'tracker');
  await expect.poll(payloads).toMatchObject([{ bizStep: 'storing', epcList, bizLocation: { id: 'urn:x:dock' } }]);
  for (const msg of [{ action: 'start' }, read(), { action: 'finish' }]) send(msg, 'count');
  await expect
    .poll(() => payloads()[1])
    .toMatchObject({ bizStep: 'cycle_counting', epcList, bizLocation: { id: 'urn:x:site' } });
  expect(caught).toEqual([]);
});
