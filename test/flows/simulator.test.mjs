import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeEpc } from '../../src';
import { hasReleasedFields } from '../support/contract.mjs';
import { helper, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { scratchFolder } from '../support/scratch.mjs';

const simulated = (inventory, reader) =>
  load([{ type: 'caen-simulator' }, { id: 'i', type: 'caen-inventory', ...inventory }], {
    reader: { transport: 'simulator', simTags: 0, ...reader },
  });

it('adds a tag at a level, and with an AFI', async () => {
  const { ask } = await simulated({ output: 'list', pc: true });
  await ask({ action: 'add', epc: EPC, rssi: -70, afi: 'A1' });
  await ask({ action: 'add', epc: OTHER, rssi: -90 });
  const { payload } = await ask({}, 'i');
  expect(payload).toMatchObject([{ epc: EPC, pc: '31A1' }]);
  expect(Math.abs(payload[0].rssi + 70)).toBeLessThanOrEqual(3);
});

it('takes tags as GS1 text', async () => {
  const { ask } = await simulated();
  const added = async (payload, more) => (await ask({ action: 'add', payload, ...more })).tags;
  const forms = [
    '(01)80614141123458(21)6789',
    '(21)6789(10)L42(01)80614141123458',
    'https://example.com/01/80614141123458/21/6789?17=271231',
    ']d2018061414112345810L42\x1d216789',
  ];
  const unfiltered = EPC.replace('3074', '3014');
  expect(await added(`${EPC}, ${OTHER}; ${forms.join('\r\n')}, ${forms[0]}`)).toEqual([
    EPC,
    OTHER,
    ...Array(5).fill(unfiltered),
  ]);
  const uris = async (...args) => (await added(...args)).map((epc) => decodeEpc(epc).tagUri);
  expect(await uris('(01)80614141123458(21)A,BEEF')).toEqual(['urn:epc:tag:sgtin-198:0.0614141.812345.A,BEEF']);
  expect(await uris(forms[0], { companyPrefixLength: 9 })).toEqual(['urn:epc:tag:sgtin-96:0.061414112.8345.6789']);
  expect((await ask({ action: 'remove', payload: forms[2] })).tags).toEqual([unfiltered]);
});

it.each([
  [{ action: 'add', payload: '(01)80614141123459(21)1' }, 'check digit'],
  [{ action: 'add', antennas: '1, 2' }, 'antennas must be from 0 to 1 on this simulated model'],
  [{ action: 'pass', to: 3 }, 'to must be from 0 to 1'],
  [{ action: 'input', pin: 4, payload: true }, 'pin must be from 0 to 3'],
  [{ action: 'play', payload: Date.now() }, 'file is missing'],
])('refuses %j', async (msg, cause) => {
  const { ask } = await simulated({}, { simModel: 'lepton3' });
  expect((await ask(msg)).error.message).toContain(cause);
});

describe('a recording', () => {
  const READS = [EPC, OTHER].map((epc, i) => ({ time: i * 50, epc, antenna: i, rssi: -61.5 }));
  const TEXT = READS.map((read) => `${JSON.stringify(read)}\n`).join('');
  const continuous = { mode: 'continuous', wires: [['side']] };
  const heard = (side) => side.map(({ payload: { epc, antenna, rssi } }) => [epc, antenna, rssi]);
  const ONCE = READS.map(({ epc, antenna, rssi }) => [epc, antenna, rssi]);

  function fileOf(text) {
    const path = join(scratchFolder(), 'door.jsonl');
    writeFileSync(path, text);
    return path;
  }

  it('plays from a file that the message names, or from what it holds', async () => {
    const { ask, side } = await simulated(continuous);
    const file = fileOf(TEXT);
    const messages = [
      { file },
      { filename: file },
      ...[file, TEXT, Buffer.from(TEXT), READS].map((payload) => ({ payload })),
    ];
    for (const msg of messages) {
      const answer = await ask({ action: 'play', ...msg });
      expect(answer.played).toEqual({ reads: 2, changes: 0, duration: 50 });
      hasReleasedFields('played', answer);
    }
    await expect.poll(() => heard(side)).toEqual(messages.flatMap(() => ONCE));
  });

  it("plays once from the reader's setting with no other tags, and again on request", async () => {
    const { ask, side } = await simulated(continuous, { simRecording: fileOf(TEXT), simTags: 8 });
    await expect.poll(() => heard(side)).toEqual(ONCE);
    await ask({ action: 'play', payload: Date.now() });
    await expect.poll(() => heard(side)).toEqual([...ONCE, ...ONCE]);
  });

  it.each([
    [() => fileOf(`${TEXT}soap`), 'Line 3'],
    [() => join(scratchFolder(), 'none'), 'no such file'],
  ])("reports a fault in the reader's recording until another plays (%#)", async (file, cause) => {
    const { ask, caught, status } = await simulated(continuous, { simRecording: file() });
    await expect.poll(() => caught.find(({ error }) => error.source.id === 'i')?.error.message).toContain(cause);
    expect(status('i')).toMatchObject({ fill: 'red', text: 'INVALID_INPUT' });
    await ask({ action: 'play', payload: READS });
    await expect.poll(() => status('i').fill).not.toBe('red');
  });

  it('names a bad line to a Catch node, and shows it in the status', async () => {
    const { ask, status } = await simulated(continuous);
    const { error } = await ask({ action: 'play', file: fileOf(`${TEXT}{"time":60,"epc":"soap"}`) });
    expect(error).toMatchObject({ code: 'INVALID_INPUT', message: expect.stringContaining('Line 3: epc must be') });
    await expect.poll(() => status().text).toBe('INVALID_INPUT');
  });
});

it.each(['payload', 'epc'])(
  'lets other work run while it adds a long list in msg.%s, and keeps the order',
  async (name) => {
    const { ask } = await simulated({});
    const labels = Array.from({ length: 3000 }, (_, i) => `(01)80614141123458(21)A${i}`);
    const { field } = helper.getNode('r').simulator;
    const sizes = new Set();
    let looking = true;
    const look = () => (sizes.add(field.size), looking && setImmediate(look));
    look();
    const [added, cleared] = await Promise.all([
      ask({ action: 'add', [name]: labels.join('\n') }),
      ask({ action: 'clear' }),
    ]);
    looking = false;
    expect([added.tags.length, cleared.tags.length]).toEqual([3000, 3000]);
    expect([...sizes].some((size) => size > 0 && size < 3000)).toBe(true);
    const refused = await ask({ action: 'add', [name]: [...labels, 'no tag'] });
    expect([refused.error.code, field.size]).toEqual(['INVALID_INPUT', 0]);
  },
);
