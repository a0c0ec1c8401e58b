// No operation reaches another tag than the one that was meant, whatever the model can and cannot do.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { countTags } from '../../src/reader/access/census';
import { MODEL_NAMES } from '../../src/simulator/models';
import { codeOf, EPC, failure, OTHER, rig } from '../support/rig.mjs';

const TWIN = 'E28011602000000000000002';
const data = { bank: 'user', data: 'CAFE' };
const isWritten = (tag) => tag.banks[3][0] === 0xca;
const changes = ({ commands }) => commands.filter(({ name }) => /Write|Program|Lock|Kill/.test(name));
const keepsTidShort = (sim) =>
  (sim.faults.each = ({ name, values }) =>
    name === 'SetSourceConfig' && values.parameter === 13 ? { result: 200 } : undefined);

describe('a read with a TID', () => {
  it.each([{}, { needsSelected: true }])(
    'picks the weaker of two twins where the model takes masks (%j)',
    async (habits) => {
      const { reader, sim, tag } = await rig({}, { habits });
      const meant = sim.field.add({ epc: EPC, tid: TWIN }, [0], -70);
      await reader.write({ epc: EPC, tid: TWIN, ...data });
      await reader.lock({ epc: EPC, tid: TWIN, locks: { user: 'lock' } });
      await reader.tagCommand('WriteTagData_EPC_C1G2', { id: EPC, ...data, address: 2 }, { tid: TWIN });
      expect([meant.banks[3].toString('hex', 0, 4), meant.locks & 3]).toEqual(['cafecafe', 2]);
      expect([tag.banks[3].toString('hex', 0, 4), tag.locks & 3]).toEqual(['00000000', 0]);
    },
  );

  it.each(MODEL_NAMES.slice(1))('is refused on a %s while a twin is there or in its place', async (model) => {
    const { reader, sim, tag, log } = await rig({ session: 2 }, { model });
    const meant = { epc: EPC, tid: TWIN, ...data };
    expect(await codeOf(reader.write(meant))).toBe('TAG_NOT_PRESENT');
    const twin = sim.field.add({ epc: EPC, tid: TWIN }, [0], -65);
    await reader.inventory();
    const error = await failure(reader.write(meant));
    expect([error.code, changes(log)]).toEqual(['MULTIPLE_TAGS', []]);
    expect(error.message).not.toMatch(/password/);
    sim.field.remove();
    sim.field.add(twin);
    sim.field.add({ epc: OTHER });
    await reader.write(meant);
    expect([isWritten(twin), isWritten(tag)]).toEqual([true, false]);
  });

  it('notices a model that takes a mask and ignores it', async () => {
    const { reader, sim, log } = await rig({}, { habits: { needsSelected: true } }, (sim) => {
      sim.field.add({ epc: EPC, tid: TWIN }, [0], -70);
      for (const tag of sim.field.tags) tag.matches = () => true;
    });
    expect(await codeOf(reader.write({ epc: EPC, tid: TWIN, ...data }))).toBe('MULTIPLE_TAGS');
    expect([changes(log), sim.field.tags.some(isWritten)]).toEqual([[], false]);
  });

  it.each(['generic', 'proton'])('gives its tag one new EPC, however often it was read (%s)', async (model) => {
    const { reader, tag } = await rig({}, { model });
    const read = { epc: EPC, tid: tag.tid, target: 'epc' };
    await reader.write({ ...read, data: OTHER });
    expect([await codeOf(reader.write({ ...read, data: 'CAFE0001' })), tag.epc]).toEqual(['TAG_NOT_PRESENT', OTHER]);
  });

  it.each([null, 'E2801160', 'E280116020000000'])('that is %s, and may be that of both, refuses twins', async (tid) => {
    const { reader, sim, log } = await rig();
    sim.field.remove();
    const first = sim.field.add({ epc: EPC, tid: TWIN });
    await reader.write({ epc: EPC, tid, ...data });
    sim.field.add({ epc: EPC, tid: 'E28011602000000000000003' });
    expect(await codeOf(reader.write({ epc: EPC, tid, ...data }))).toBe('MULTIPLE_TAGS');
    expect([isWritten(first), changes(log).length]).toEqual([true, 1]);
  });

  it('refuses twins for a command that takes no mask', async () => {
    const { reader, sim, log } = await rig();
    sim.field.add({ epc: EPC, tid: TWIN });
    const options = { epc: EPC, tid: TWIN, blocks: [0], allowIrreversible: true };
    expect([await codeOf(reader.blockPermalock(options)), changes(log)]).toEqual(['MULTIPLE_TAGS', []]);
  });
});

describe('the only tag', () => {
  const only = { only: true, ...data };
  const blanks = (field, antennas) =>
    antennas.map((each, i) => field.add({ epc: EPC, tid: `E2801160200000000000001${i}` }, each));

  it.each([
    ['on one antenna', [[0], [0]], 'MULTIPLE_TAGS'],
    ['on an antenna each', [[0], [1]], 'MULTIPLE_TAGS'],
    ['when two antennas see one', [[0, 1]], undefined],
  ])('tells blanks with short TIDs apart %s', async (_, antennas, code) => {
    const { reader, sim } = await rig({}, { habits: { cutsTid: true, tidLength: 8 } }, keepsTidShort);
    sim.field.remove();
    const tags = blanks(sim.field, antennas);
    expect((await reader.write(only).catch((error) => error)).code).toBe(code);
    expect([tags.some(isWritten), sim.device.source('Source_0').antennas]).toEqual([!code, [0, 1, 2, 3]]);
  });

  it.each([true, false])('counts a twin that sleeps in S2 (ResetSession refused: %s)', async (refusesResetSession) => {
    const { reader, sim, log } = await rig({ session: 2 }, { habits: { sessions: true, refusesResetSession } });
    await reader.inventory();
    sim.field.add({ epc: EPC, tid: TWIN });
    expect([await codeOf(reader.write(only)), changes(log)]).toEqual(['MULTIPLE_TAGS', []]);
    // The flow's own session is as it was: the newcomer has not been read in it yet.
    expect(sim.device.source('Source_0').config.session).toBe(2);
    expect(await reader.inventory({ tid: true })).toMatchObject([{ tid: TWIN }]);
  });

  it.each([
    [false, 'MULTIPLE_TAGS'],
    [true, 'UNSUPPORTED'],
  ])('is safe on a reader that stays in S2 (ResetSession refused: %s)', async (refusesResetSession, code) => {
    const { reader, sim, log } = await rig({ session: 2 }, { habits: { sessions: true, refusesResetSession } });
    await reader.inventory();
    sim.faults.each = ({ name }) => (name === 'SetSourceConfig' ? { result: 200 } : undefined);
    sim.field.add({ epc: EPC, tid: TWIN });
    expect([await codeOf(reader.write(only)), changes(log)]).toEqual([code, []]);
  });

  it('is one tag, though half of its TIDs are missed', async () => {
    const { reader, sim } = await rig({}, { habits: { tidMisses: 0.5 } });
    sim.field.add({ epc: EPC }, [0, 1]);
    for (let i = 0; i < 30; i++) await reader.write(only);
    expect(sim.field.tags.map(isWritten)).toEqual([true]);
  });

  it('counts at least the tags that one round shows on one antenna, and one tag as one', () => {
    const tag = fc.record({ id: fc.constantFrom('AA', 'BB'), length: fc.constantFrom(0, 8, 16, 24) });
    const property = fc.property(fc.array(tag, { maxLength: 6 }), (tags) => {
      const round = tags.map(({ id, length }, i) => ({
        id,
        readPoint: 'Ant0',
        tid: `${TWIN.slice(0, -1)}${i}`.slice(0, length) || null,
      }));
      expect(countTags([round, round])).toBe(tags.length);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe.each(MODEL_NAMES)('a mask on a %s', (model) => {
  it.each([
    { maskBank: 'tid', mask: TWIN },
    { maskBank: 'epc', mask: OTHER },
    { maskBank: 'user', mask: 'BEE', maskAddress: 36, maskBits: 11 },
  ])('reaches its tag: %j', async (mask) => {
    const { reader, sim, tag } = await rig({}, { model });
    const meant = sim.field.add({ epc: OTHER, tid: TWIN, user: '000000000BEF' }, [0], -65);
    for (let i = 0; i < 10; i++) await reader.write({ ...mask, ...data });
    expect([isWritten(meant), isWritten(tag)]).toEqual([true, false]);
  });

  it('never reaches a twin, and blames the password only when that is wrong', async () => {
    const { reader, sim, tag } = await rig({}, { model });
    const mask = { maskBank: 'tid', mask: tag.tid, ...data };
    expect((await failure(reader.write({ ...mask, password: '0BADCAFE' }))).message).toMatch(/password/);
    const twin = sim.field.add({ epc: EPC, tid: TWIN }, [0], -40);
    const { code, message = '' } = await reader.write(mask).catch((error) => error);
    expect([code, isWritten(twin)]).toEqual([model === 'generic' ? undefined : 'MULTIPLE_TAGS', false]);
    expect(message).not.toMatch(/password/);
  });
});
