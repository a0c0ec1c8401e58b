// The GPIO, notification, EPC, portal and simulator nodes.
import { describe, expect, it } from 'vitest';
import { flow, flowOf, helper, load } from '../support/flow.mjs';
import { EPC } from '../support/rig.mjs';

const simulator = { reader: { transport: 'simulator', simTags: 0, simRate: 300 } };

describe('gpio', () => {
  const gpio = { type: 'caen-gpio' };

  it('writes, reads and sets directions', async () => {
    const nodes = ['write', 'read', 'direction'].map((mode) => ({ ...gpio, id: mode, mode }));
    const { ask } = await flow(nodes);
    await Promise.all([ask({ pin: 2, payload: 'on' }, 'write'), ask({ pin: '3', payload: 1 }, 'write')]);
    expect((await ask({ pin: 3 }, 'read')).payload).toBe(true);
    await ask({ pin: 0, payload: 'output' }, 'direction');
    await ask({ payload: [true, false, 'off', 'on'] }, 'write');
    const all = await ask({}, 'read');
    expect([all.payload, all.pins.slice(0, 4)]).toEqual([9, [true, false, false, true]]);
    for (const bad of [{ pin: 2, payload: 'maybe' }, { pin: 32, payload: true }, { payload: true }]) {
      expect((await ask(bad, 'write')).error.code).toBe('INVALID_INPUT');
    }
  });

  it.each(['full', 'nodes'])('ends a pulse at a redeploy of kind %s', async (kind) => {
    const { ask, sim, port } = await flow([{ ...gpio, mode: 'pulse', pin: 2, duration: 60_000 }]);
    await ask();
    expect(sim.device.outputs).toBe(4);
    await helper.setFlows(flowOf([], { host: '127.0.0.1', port: String(port) }), kind);
    expect(sim.device.outputs).toBe(0);
  });
});

describe('notification-in', () => {
  const node = { type: 'caen-notification-in', notifyInterval: 20, gs1: true };

  it('sends events, and removes its channel on close', async () => {
    const { payloads, sim } = await flow([node]);
    await expect.poll(() => payloads()[1]).toMatchObject({ epc: EPC, event: 'observed', gs1: { serial: '6789' } });
    await helper.setFlows([], 'full');
    expect([sim.channels.channels.size, sim.channels.triggers.size]).toEqual([0, 0]);
  });

  it.each([
    ['a model without channels', { simulator: { channels: false } }],
    ['a serial reader', { reader: { transport: 'serial', serialPort: '/dev/no-such-port' } }],
  ])('points %s to continuous inventory', async (_, options) => {
    const { status, caught } = await flow([node], options);
    await expect.poll(status).toMatchObject({ fill: 'red', text: 'use continuous inventory' });
    await expect
      .poll(() => caught)
      .toMatchObject([{ error: { code: 'UNSUPPORTED', message: expect.stringContaining('continuous') } }]);
  });
});

describe('epc', () => {
  it('decodes hex, reads and lists, and passes on what is not GS1', async () => {
    const { ask } = await load([{ type: 'caen-epc' }], simulator);
    expect((await ask({ payload: Buffer.from(EPC, 'hex') })).payload.serial).toBe('6789');
    expect((await ask({ payload: [{ epc: EPC, antenna: 1 }, { epc: '30' }] })).payload).toEqual([
      { epc: EPC, antenna: 1, gs1: expect.objectContaining({ filter: 3 }) },
      { epc: '30' },
    ]);
    expect((await ask({ payload: 'E200' })).payload).toBe('E200');
    expect((await ask({ payload: 'hello' })).error.code).toBe('INVALID_INPUT');
  });

  it('encodes another property, with the editor before the message', async () => {
    const { ask } = await load([{ type: 'caen-epc', direction: 'encode', property: 'item', filter: '3' }], simulator);
    expect(
      (await ask({ item: { gtin: '80614141123458', serial: 6789, filter: 1 }, companyPrefixLength: 7 })).item,
    ).toBe(EPC);
  });
});

describe('simulator', () => {
  it('places and removes tags, and drops the link', async () => {
    const { ask, status } = await load(
      [{ type: 'caen-simulator' }, { id: 'i', type: 'caen-inventory', output: 'list' }],
      simulator,
    );
    const field = async () => (await ask({}, 'i')).payload.map(({ epc, antenna }) => `${epc}@${antenna}`);
    await ask({ action: 'add', payload: 'urn:epc:tag:sgtin-96:3.0614141.812345.6789', antennas: 2 });
    const { tags } = await ask({ action: 'add', payload: Date.now() });
    expect(await field()).toEqual([`${tags[0]}@0`, `${EPC}@2`]);
    await ask({ action: 'remove', epc: tags[0] });
    await ask({ action: 'drop', duration: 200 });
    await expect.poll(() => status().fill).toBe('red');
    expect(await field()).toEqual([`${EPC}@2`]);
  });

  it('refuses a reader that is not simulated', async () => {
    const { ask } = await flow([{ type: 'caen-simulator', action: 'clear' }]);
    expect((await ask()).error.message).toContain('simulator only');
  });
});
