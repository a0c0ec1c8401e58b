import { inspect } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { flow, helper } from '../support/flow.mjs';
import { EPC, NO_REPLY, OTHER, SHAPES } from '../support/rig.mjs';
import { hex } from '../support/vectors.mjs';

const read = { type: 'caen-read', bank: 'user' };
const write = { type: 'caen-write', bank: 'user' };
const lock = { type: 'caen-lock', locks: { user: 'lock' } };
const password = '0BADCAFE';

it.each(SHAPES)(
  'goes from inventory to read TID to write to lock with plain wires, beside a %s stream',
  async (shape) => {
    const nodes = [
      { type: 'caen-inventory', source: 'Source_2', wires: [['read']] },
      { ...read, id: 'read', bank: 'tid', wires: [['write']] },
      { ...write, id: 'write', wires: [['lock']] },
      { ...lock, id: 'lock' },
      { id: 'stream', type: 'caen-inventory', mode: 'continuous', wires: [['side']] },
    ];
    const { sim, ask, side, sent, log } = await flow(nodes, {
      simulator: { shape },
      credentials: { lock: { password } },
    });
    const tag = sim.field.add({ epc: OTHER, accessPassword: password }, [2]);
    await expect.poll(() => side.length).toBeGreaterThan(0);
    expect(await ask({ order: 7 })).toMatchObject({ order: 7, epc: OTHER, payload: tag.tid });
    expect([hex(tag.banks[3].subarray(0, 12)), tag.locks & 3, sent('LockTag_EPC_C1G2')[0].source]).toEqual([
      tag.tid,
      2,
      'Source_2',
    ]);
    const count = log.reads.length;
    await expect.poll(() => side.length).toBeGreaterThan(count);
    expect(side.map(({ payload }) => payload.epc)).toEqual(log.reads.slice(0, side.length));
  },
);

describe('read', () => {
  it.each([
    [{ length: '3' }, {}, '636166'],
    [{ format: 'text' }, {}, 'café'],
    [{ format: 'string', length: 3 }, {}, 'caf'],
    [{ format: 'buffer', address: 1, length: 2 }, { address: 9 }, Buffer.from('af')],
    [{ bank: '', address: '', length: '' }, { bank: 'USER', address: 2, length: 1 }, '66'],
    [{ length: 'job.size', lengthType: 'msg' }, { job: { size: 1 } }, '63'],
    [{ select: 'mask', mask: 'E280', length: 1 }, { epc: OTHER }, '63'],
  ])('with %j and the message %j', async (settings, msg, payload) => {
    const { ask, tag } = await flow([{ ...read, ...settings }]);
    tag.banks[3].write('café');
    expect(await ask({ payload: { epc: EPC.toLowerCase() }, ...msg })).toMatchObject({ payload, epc: EPC });
  });
});

describe('write', () => {
  it.each([
    [{}, { payload: '0xca fe 01\n' }, 'CAFE0100'],
    [{ format: 'text' }, { payload: Buffer.of(1, 2) }, '01020000'],
    [{ format: 'text', address: 1 }, { payload: 'é' }, '00C3A900'],
    [{ data: 'job.data' }, { job: { data: [1, 2, 3] } }, '01020300'],
    [{ dataType: 'template', data: '{{lot}}<{{n}}', format: 'text' }, { lot: '&', n: 0 }, '263C3000'],
  ])('with %j and the message %j', async (settings, msg, held) => {
    const { ask, tag } = await flow([{ ...write, ...settings }]);
    expect(await ask({ epc: EPC, ...msg })).toMatchObject(msg);
    expect(hex(tag.banks[3].subarray(0, 4))).toBe(held);
  });

  it.each(['LOT-99', 'LOT-9', '', 'x'.repeat(64)])(
    'the string %j reads back as itself over a longer one',
    async (payload) => {
      const { ask } = await flow([
        { ...write, format: 'string' },
        { ...read, id: 'read', format: 'string' },
      ]);
      await ask({ epc: EPC, payload: 'LOT-1000' });
      expect((await ask({ epc: EPC, payload })).error).toBeUndefined();
      expect((await ask({ epc: EPC }, 'read')).payload).toBe(payload);
    },
  );

  it.each(['text', 'string'])('pads a %s EPC of odd length, which is no ISO number', async (format) => {
    const { ask, tag } = await flow([{ type: 'caen-write', target: 'epc', format }]);
    tag.write(1, 2, '31A1');
    expect([(await ask({ epc: EPC, payload: 'BOX-7' })).epc, tag.pc]).toEqual(['424F582D3700', '1800']);
  });

  it.each([
    ['${CAEN_SITE}-{{lot}}', 'A{{lot}}-7'],
    ['${{lot}}', '$7'],
    ['x${CAEN_UNSET}', undefined],
    ['${CAEN_UNSET}', undefined],
    ['$(CAEN_UNSET)', undefined],
  ])('the template %s gives %s', async (data, text) => {
    vi.stubEnv('CAEN_SITE', 'A{{lot}}');
    onTestFinished(() => vi.unstubAllEnvs());
    const { ask, tag } = await flow([{ ...write, dataType: 'template', data, format: 'text' }]);
    const { error } = await ask({ epc: EPC, lot: 7 });
    expect(tag.banks[3].toString().replaceAll('\0', '')).toBe(text ?? '');
    expect(error?.message).toEqual(text ? undefined : expect.stringMatching(/CAEN_UNSET.*no environment variable/));
  });

  it.each([
    ['epc', OTHER, 1],
    ['reserved', password, 1],
    ['epc', `3000${OTHER}`, 0],
    ['user', OTHER, 0],
  ])('at address 2 of the %s bank, %s gives %i warnings about words', async (bank, payload, count) => {
    const { ask, logged } = await flow([{ ...write, bank, address: '2', select: 'only' }]);
    for (let i = 0; i < 2; i++) await ask({ payload });
    expect(logged('WARN')).toEqual(Array(count).fill(expect.stringContaining('count bytes, not words')));
  });

  it('gives the only tag a new EPC, which msg.epc then is', async () => {
    const { ask, tag } = await flow([{ type: 'caen-write', target: 'epc', select: 'only' }]);
    expect([(await ask({ payload: 'cafe0001' })).epc, tag.epc]).toEqual(['CAFE0001', 'CAFE0001']);
  });
});

describe('lock', () => {
  it('warns that a lock with no password protects nothing', async () => {
    const { ask, logged } = await flow([{ ...lock, locks: {} }]);
    await ask({ epc: EPC, locks: { epc: 'lock' } });
    expect(logged('WARN')).toEqual([expect.stringContaining('protects nothing')]);
    expect((await ask({ epc: EPC, locks: { epc: 'lock' } })).error).toBeUndefined();
    expect(logged('WARN')).toHaveLength(1);
  });

  it.each([{ operation: 'kill' }, { locks: { user: 'permalock' } }, { operation: 'blockPermalock', blocks: '0' }])(
    '%j needs leave from the editor',
    async (settings) => {
      const { ask, log, tag } = await flow([
        { ...lock, ...settings, allowIrreversible: '' },
        { ...lock, ...settings, id: 'allowed', allowIrreversible: true },
      ]);
      tag.banks[0].write(password + password, 'hex');
      expect((await ask({ epc: EPC, password, allowIrreversible: true })).error.code).toBe('NOT_ALLOWED');
      expect(log.commands.filter(({ values }) => values.id)).toEqual([]);
      expect((await ask({ epc: EPC, password }, 'allowed')).error).toBeUndefined();
      expect(tag.killed || tag.lockedBlocks.has(0) || (tag.locks & 3) === 3).toBe(true);
    },
  );
});

it.each([
  [read, { payload: 1774000000123 }, 'epc'],
  [read, { payload: [{ epc: EPC }] }, 'epc'],
  [read, { epc: 3074 }, 'epc'],
  [{ ...read, bank: '' }, { epc: EPC, bank: 'attic' }, 'bank'],
  [read, { epc: EPC, length: -1 }, 'length'],
  [read, { epc: EPC, address: 65535, length: 2 }, 'address'],
  [read, { epc: EPC, source: 'Source_9' }, 'source'],
  [read, { epc: EPC, password: 12345678 }, 'password'],
  [write, { epc: EPC, payload: 'CAF' }, 'data'],
  [write, { epc: EPC, payload: 'hello!' }, 'data'],
  [write, { epc: EPC, payload: 1234 }, 'data'],
  [write, { epc: EPC }, 'data'],
  [{ ...write, bank: '' }, { epc: EPC, payload: 'CAFE' }, 'bank'],
  [{ ...write, format: 'text' }, { payload: { epc: EPC } }, 'data'],
  [{ ...write, format: 'text' }, { epc: EPC, payload: '' }, 'data'],
  [{ ...write, dataType: 'template', data: 'CAFE{{lot}}' }, { epc: EPC }, '{{lot}}'],
  [{ ...write, target: 'epc' }, { epc: EPC, payload: 'CAFE01' }, 'new EPC'],
  [{ ...lock, locks: {} }, { epc: EPC }, 'locks'],
  [{ ...lock, locks: {} }, { epc: EPC, locks: { user: 'shut' } }, 'locks.user'],
])('%j refuses %j, naming %s, and the next message works', async (node, msg, field) => {
  const { ask, log, logged } = await flow([node]);
  const failed = await ask(msg);
  expect(failed.error).toMatchObject({ code: 'INVALID_INPUT', message: expect.stringContaining(field) });
  expect([failed.error.message, failed.payload]).toEqual([expect.stringContaining('Dock: '), msg.payload]);
  expect(log.commands.filter(({ name }) => !name.startsWith('Get'))).toEqual([]);
  expect([
    (await ask({ epc: EPC, payload: 'CAFE', bank: 'user', lot: '01', locks: { user: 'unlock' } })).error,
    logged('WARN'),
  ]).toEqual([undefined, []]);
});

it('is red from the deploy when its own password is not one', async () => {
  const { status, ask } = await flow([lock], { credentials: { n: { password: '1234' } } });
  expect(status().fill).toBe('red');
  expect((await ask({ epc: EPC })).error.message).toMatch(/password in this node must be 8 hex digits as text\.$/);
});

it('shows no password in a log, a trace, a status, an error or an outgoing message', async () => {
  const [stored, next, wrong] = ['5EC2E701', '5EC2E702', '5EC2E703'];
  const nodes = [
    { id: 'set', type: 'caen-write', target: 'accessPassword' },
    { id: 'kill', type: 'caen-write', target: 'killPassword' },
    { id: 'raw', type: 'caen-write', bank: 'reserved', data: 'secret' },
    { id: 'any', type: 'caen-write', target: '' },
    { ...read, id: 'read', length: 2 },
    { ...lock, id: 'lock' },
    { id: 'command', type: 'caen-command' },
  ];
  const credentials = { kill: { password: stored, newPassword: next }, raw: { password: stored } };
  const { ask, sim, out, caught, statuses, logged } = await flow(nodes, {
    credentials,
    reader: { trace: true, timeout: 400 },
  });
  const epc = EPC;
  await ask({ epc, payload: stored }, 'set');
  await ask({ epc }, 'kill');
  await ask({ epc, secret: next }, 'raw');
  await ask({ epc, password: stored }, 'read');
  await ask({ epc, password: stored }, 'lock');
  await ask({ command: 'Login', payload: { password: stored } }, 'command');
  expect(caught).toEqual([]);
  await ask({ epc, password: wrong, payload: next }, 'set');
  await ask({ epc, payload: `${next}FF` }, 'set');
  await ask({ epc, secret: `${next}Z` }, 'raw');
  await ask({ epc, password: `${wrong}Z` }, 'read');
  await ask({ command: 'SetAdminPassword', payload: next }, 'command');
  await ask(
    { command: 'G2Write', payload: { id: epc, bank: 0, address: 0, data: `${next}Z`, password: wrong } },
    'command',
  );
  const custom = { id: epc, subCommand: 1, replyLength: 0, data: `01${next}` };
  await ask({ command: 'CustomCommand_EPC_C1G2', payload: custom }, 'command');
  for (const [command, payload] of [
    ['CustomCommand_EPC_C1G2', { ...custom, data: `${next}Z` }],
    ['CustomComand', custom],
    ['Logn', stored],
    ['Login', { pasword: stored }],
  ]) {
    await ask({ command, payload }, 'command');
  }
  await ask({ epc, payload: next, source: 'Source_9' }, 'set');
  await ask({ epc, payload: next, target: 'accessPasword' }, 'any');
  await ask({ epc, payload: next, bank: 'reservd' }, 'any');
  sim.faults.once('LockTag_EPC_C1G2', NO_REPLY);
  await ask({ epc, password: stored }, 'lock');
  expect([out.length, caught.length]).toEqual([7, 14]);
  expect(logged('INFO').join()).toContain('G2Password=********');
  expect(
    inspect([out, caught, helper.log().args, nodes.map(({ id }) => statuses(id))], {
      depth: null,
      maxArrayLength: null,
    }),
  ).not.toMatch(/5EC2E7/i);
});
