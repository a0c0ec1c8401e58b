import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { load } from '../support/flow.mjs';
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

it.each([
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

  it('names a bad line to a Catch node, and shows it in the status', async () => {
    const { ask, status } = await simulated(continuous);
    const { error } = await ask({ action: 'play', file: fileOf(`${TEXT}{"time":60,"epc":"soap"}`) });
    expect(error).toMatchObject({ code: 'INVALID_INPUT', message: expect.stringContaining('Line 3: epc must be') });
    await expect.poll(() => status().text).toBe('INVALID_INPUT');
  });
});
