import { expect, it } from 'vitest';
import { EVENTS } from '../../src/protocol/names';
import { RESULTS } from '../../src/protocol/results';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow } from '../support/flow.mjs';
import { EPC } from '../support/rig.mjs';
import { bytes, VECTORS } from '../support/vectors.mjs';

const node = { type: 'caen-command' };

it('runs every single-reply line of the vectors by name, and gives its result', async () => {
  const { ask, sim, log } = await flow([{ ...node, allowIrreversible: true }]);
  await ask({ action: 'connect' });
  for (const { name, args, reply, returned, error } of VECTORS.filter(
    ({ request, args }) => request && !(args.flags & 4),
  )) {
    sim.faults.once(name, { reply: (own) => Buffer.concat([own.subarray(0, 4), bytes(reply).subarray(4)]) });
    const msg = await ask({ command: name, payload: args });
    expect(log.commands.at(-1)).toMatchObject({ name, values: args });
    const tags =
      returned?.[0]?.id &&
      returned.map(({ event, ...tag }) => ({ ...tag, epc: tag.id, ...(event && { event: EVENTS[event] }) }));
    expect(msg, name).toMatchObject(error ? { error: { code: RESULTS[error][0] } } : { payload: tags || returned });
  }
});

it('takes parameters from the editor first, a bare value, names and a read', async () => {
  const nodes = [
    { ...node, command: 'SetSourceConfig', params: { parameter: 'session', value: '' } },
    { ...node, id: 'any' },
  ];
  const { ask, sent } = await flow(nodes);
  await ask({ command: 'Logout', payload: { parameter: 3, value: 2 } });
  expect(sent('SetSourceConfig')).toEqual([{ source: 'Source_0', parameter: 4, value: 2 }]);
  await ask({ command: 'setpower', payload: '250' }, 'any');
  expect((await ask({ command: 'GetPower', payload: Date.now() }, 'any')).payload).toBe(250);
  expect(await ask({ command: 'GetRFRegulation' }, 'any')).toMatchObject({ payload: 0, meaning: 'ETSI 302 208' });
  expect(
    (await ask({ command: 'G2Read', epc: EPC, payload: { bank: 'tid', address: 0, length: 2 } }, 'any')).payload,
  ).toBe('E280');
});

it.each([
  [{ command: 'Explode' }, 'INVALID_INPUT', 'command'],
  [{ action: 'reboot' }, 'INVALID_INPUT', 'msg.action'],
  [{ command: 'SetPower', payload: { milliWatts: 5 } }, 'INVALID_INPUT', 'milliwatts'],
  [{ command: 'InventoryTag', payload: { flags: 6 } }, 'INVALID_INPUT', 'continuous'],
  [{ command: 'ProgramID_EPC_C1G2', payload: { epc: EPC, id: EPC } }, 'INVALID_INPUT', 'id is missing'],
  [
    { command: 'RFOnOff', payload: { on: true, allowIrreversible: true }, allowIrreversible: true },
    'NOT_ALLOWED',
    'RFOnOff',
  ],
])('refuses %j', async (msg, code, named) => {
  const { ask, log } = await flow([node]);
  expect((await ask(msg)).error).toMatchObject({ code, message: expect.stringContaining(named) });
  expect(log.commands.filter(({ name }) => !name.startsWith('Get'))).toEqual([]);
});

it('lends the port, and gives health and counters', async () => {
  const { ask, sim, status, side } = await flow([
    node,
    { id: 'i', type: 'caen-inventory', mode: 'continuous', wires: [['side']] },
  ]);
  await expect.poll(() => side.length).toBeGreaterThan(10);
  await ask({ action: 'disconnect' });
  await expect.poll(() => [sim.connected, status('i').fill]).toEqual([false, 'grey']);
  expect((await ask({ command: 'GetPower' })).error.code).toBe('NOT_CONNECTED');
  expect((await ask({ action: 'connect' })).payload.model).toBe('SIMULATOR');
  expect((await ask({ action: 'health' })).payload).toMatchObject({
    firmware: '1.0.0',
    power: 500,
    antennas: Array(4).fill({ status: 'good' }),
  });
  const { payload } = await ask({ action: 'stats' });
  expect(payload).toMatchObject({ state: 'connected', reconnects: 0, timeouts: 0, droppedRecords: 0, queueDepth: 0 });
  expect([payload.reads > 10, payload.listeningShare > 0 && payload.listeningShare < 1]).toEqual([true, true]);
});

it('changes radio settings from the dialog, an object or a bare power, and keeps them through a restart', async () => {
  const typed = { ...node, id: 'typed', command: 'configure', params: { session: 'S1', q: '' } };
  const { ask, sim } = await flow([node, typed], { reader: { outputs: '1, 2', antennaPower: '1=50' } });
  expect((await ask({ payload: Date.now() }, 'typed')).payload).toMatchObject({ session: 1, outputs: [1, 2] });
  await ask({ action: 'configure', payload: 200 });
  const done = await ask({ action: 'configure', payload: { antennas: [0, 1], antennaPower: { 1: 100 } } });
  expect([done.action, done.payload.power]).toEqual([undefined, 200]);
  for (const payload of [{ powr: 1 }, undefined, Date.now()]) {
    expect((await ask({ action: 'configure', payload })).error.code).toBe('INVALID_INPUT');
  }
  sim.restart();
  sim.dropLink();
  const state = ({ device } = sim) => [device.antennaPower, device.source('Source_0').antennas, device.direction & 6];
  await expect.poll(state).toEqual([[200, 100, 200, 200], [0, 1], 6]);
});

it('checks the reader', async () => {
  const { ask } = await flow([node], { simulator: { model: 'proton' } });
  const msg = await ask({ action: 'diagnose' });
  hasReleasedFields('diagnosis', msg);
  expect(msg.payload.summary).toContain('Does it have ResetSession? No (result 127).');
});

it('does not blame the password for a mask that the model refuses', async () => {
  const { ask } = await flow([node], { simulator: { model: 'proton' } });
  const payload = { mask: 'E2', maskBank: 'tid', bank: 'user', address: 0, length: 2 };
  expect((await ask({ command: 'G2Read', payload })).error.message).toMatch(/200\. Most models cannot choose/);
});

it.each([{ bank: 'reserve' }, { Bank: 0 }, {}, { bank: 'user', data: 'CAFE', pass: '5EC2E7AA', address: -1 }])(
  'keeps what may be a password from Catch, where a write has %j',
  async (fault) => {
    const { ask } = await flow([{ type: 'caen-command', command: 'G2Write' }]);
    const caught = await ask({ payload: { id: EPC, address: 4, data: '5EC2E7AA', ...fault } });
    expect([caught.error.code, caught.payload.data]).toEqual(['INVALID_INPUT', fault.data]);
    expect(JSON.stringify(caught)).not.toContain('5EC2E7AA');
  },
);
