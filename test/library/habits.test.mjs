// What physical readers are likely to do to inventories. Each habit is tested where it holds and where it does not.
import { connect } from 'node:net';
import { describe, expect, it } from 'vitest';
import { codeOf, EPC, failure, OTHER, readerFor, rig, SHAPES, simulated } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { bytes, VECTORS } from '../support/vectors.mjs';

const BOTH = [true, false];
const FOREIGN = 'E2000017221101441890ABCD';
const epcs = (reads) => [...new Set(reads.map(({ epc }) => epc))].sort();
const config = (sim) => sim.device.source('Source_0').config;
const damaged = { reply: (reply) => (reply.writeUInt16BE(3, 8), reply) };

/** The reads that come from now on, once there are enough of them. */
async function fresh(reads, count = 20) {
  const before = reads.length;
  await expect.poll(() => reads.length).toBeGreaterThan(before + count);
  return reads.slice(before);
}

describe.each(BOTH)('a reader that needs `selected`: %s', (needsSelected) => {
  const withForeign = (prepare) =>
    rig({}, { habits: { needsSelected } }, (sim) => (sim.field.add({ epc: FOREIGN }), prepare?.(sim)));

  it('gives masked and plain rounds and streams their own tags, and is left as it was', async () => {
    const { reader, listen, sim, log } = await withForeign();
    expect(epcs(await reader.inventory({ mask: '3074' }))).toEqual([EPC]);
    // The reader did the choosing, and not only the client's check of the mask.
    expect(await reader.command('InventoryTag', { mask: 'E2' })).toHaveLength(1);
    expect(epcs(await reader.inventory())).toEqual([EPC, FOREIGN]);
    const masked = listen({ mask: '3074' });
    await fresh(masked.reads);
    expect(log.reads).not.toContain(FOREIGN);
    expect((await reader.read({ epc: FOREIGN, bank: 'tid', length: 2 })).epc).toBe(FOREIGN);
    const plain = listen();
    expect([epcs(await fresh(plain.reads)), epcs(await fresh(masked.reads))]).toEqual([[EPC, FOREIGN], [EPC]]);
    await reader.close();
    expect(config(sim)).toMatchObject({ selected: 0, readCycle: 1 });
  });

  it('finds tags after another program has left it at 3', async () => {
    const { reader } = await withForeign((sim) => (config(sim).selected = 3));
    expect(epcs(await reader.inventory())).toEqual([EPC, FOREIGN]);
  });

  it('gives an error, and no empty list, while it cannot be set back from 3', async () => {
    const { reader, sim } = await withForeign((sim) => (config(sim).selected = 3));
    sim.faults.once('SetSourceConfig', { result: 102 });
    expect((await failure(reader.inventory())).message).toMatch(/"selected" of Source_0/);
    expect(epcs(await reader.inventory())).toEqual([EPC, FOREIGN]);
  });

  it('delivers no tag that contradicts the mask, where `selected` cannot be set', async () => {
    const { reader, sim } = await withForeign();
    sim.faults.each = ({ name }) => (name === 'SetSourceConfig' ? { result: 200 } : undefined);
    expect(epcs(await reader.inventory({ mask: 'C', maskBits: 2, maskAddress: 2 }))).toEqual([EPC]);
  });
});

describe.each(BOTH)('a reader that refuses a mask with a bank: %s', (refusesMaskBank) => {
  const TID = 'E2801160200074CF085B0001';
  const withForeign = () =>
    rig({}, { habits: { refusesMaskBank, needsSelected: true, cutsTid: true, tidLength: 8 } }, (sim) =>
      sim.field.add({ epc: FOREIGN, tid: TID }),
    );

  it.each([
    { maskBank: 'epc', mask: 'E200' },
    { maskBank: 'epc', mask: '0017', maskAddress: 48 },
    { maskBank: 'tid', mask: TID },
  ])('finds the tag by %j', async (mask) => {
    const once = await (await withForeign()).reader.inventory(mask);
    const { reads, refusals } = (await withForeign()).listen(mask);
    expect([epcs(once), epcs(await fresh(reads)), refusals]).toEqual([[FOREIGN], [FOREIGN], []]);
    expect(reads[0].tid).toBeUndefined();
  });

  it('names the cause where no other way is left', async () => {
    const { reader, listen } = await withForeign();
    const mask = { maskBank: 'user', mask: '00' };
    if (!refusesMaskBank) return expect(await reader.inventory(mask)).not.toEqual([]);
    const { reads, refusals } = listen(mask);
    const error = { code: 'UNSUPPORTED', message: expect.stringContaining('no mask with a bank') };
    await expect.poll(() => refusals).toMatchObject([error]);
    expect([await failure(reader.inventory(mask)), reads]).toMatchObject([error, []]);
  });
});

describe('a reader that refuses flags', () => {
  const habits = { refusesPhase: true };

  it('serves every node on the stream, each with what it can have, and warns once', async () => {
    const { listen, warnings, sim, reader } = await rig({}, { habits });
    const [plain, greedy] = [listen(), listen({ phase: true, frequency: true, xpc: true })];
    await fresh(plain.reads);
    sim.dropLink();
    await expect.poll(() => reader.stats.reconnects).toBe(1);
    const [read] = await fresh(greedy.reads);
    expect([read.xpc, read.phase, plain.refusals, greedy.refusals]).toEqual(['00000000', undefined, [], []]);
    expect(warnings).toEqual([expect.stringContaining('"frequency"'), expect.stringContaining('"phase"')]);
  });

  it('loses no tag of a round in S2 over it, and is not asked again', async () => {
    const { reader, sent } = await rig({ session: 2 }, { habits: { ...habits, sessions: true } });
    expect(epcs(await reader.inventory({ phase: true }))).toEqual([EPC]);
    const { retries } = reader.stats;
    await reader.inventory({ phase: true });
    expect([reader.stats.retries, sent('InventoryTag').at(-1).flags]).toEqual([retries, 1]);
  });

  it('is not what a passing refusal is taken for', async () => {
    const { reader, sim, warnings } = await rig();
    sim.faults.once('InventoryTag', { result: 200 }, 3);
    for (let i = 0; i < 2; i++) expect((await reader.inventory({ phase: true }))[0].phase).toBeDefined();
    expect(warnings).toEqual([]);
  });
});

describe.each(SHAPES)('the read cycle, with streams in the %s shape', (shape) => {
  it.each(BOTH)('does not leave a reader deaf that restarts in a pause and forgets it: %s', async (forgets) => {
    const habits = { forgetsReadCycle: forgets };
    const { reader, sim, listen } = await rig({ heartbeat: 0 }, { shape, habits }, (sim) => sim.field.remove());
    const { reads } = listen();
    await expect.poll(() => sim.streaming).toBe(true);
    await reader.exclusive(async () => sim.restart());
    await sleep(100);
    sim.field.add({ epc: OTHER });
    await fresh(reads);
    expect(config(sim).readCycle).toBe(0);
  });

  it('shows that a silent stream had died, so its time does not count as listening', async () => {
    const { sim, listen, reader } = await rig({ heartbeat: 500, timeout: 300 }, { shape }, (sim) => sim.field.remove());
    const { subscription } = listen();
    await expect.poll(() => subscription.presumed).toBeGreaterThan(0);
    const atRestore = new Promise((resolve) => reader.once('ready', () => resolve(subscription.listened)));
    sim.restart();
    expect(await atRestore).toBeLessThan(400);
  });

  it('is replaced by repeated rounds where it cannot be set', async () => {
    const { reader, listen, sim } = await rig({}, { shape, habits: { refusesReadCycle: true } });
    const { reads, refusals, subscription } = listen();
    await fresh(reads, 5);
    expect(await reader.command('GetPower')).toBe(500);
    sim.field.remove();
    const { listened } = subscription;
    await expect.poll(() => subscription.listened).toBeGreaterThan(listened + 100);
    expect(refusals).toEqual([]);
  });

  it('is set after all when its refusal was a passing one', async () => {
    const { listen, sim } = await rig({}, { shape }, (sim) => sim.faults.once('SetSourceConfig', { result: 102 }));
    listen();
    await expect.poll(() => [config(sim).readCycle, sim.streaming]).toEqual([0, true]);
  });

  it.each(['close', 'disconnect'])('is put back at %s, also after a reconnect', async (end) => {
    const { reader, listen, sim } = await rig({}, { shape }, (sim) => (config(sim).readCycle = 3));
    const { reads } = listen();
    await fresh(reads);
    sim.dropLink();
    await expect.poll(() => reader.stats.reconnects).toBe(1);
    await fresh(reads);
    await reader[end]();
    expect(config(sim).readCycle).toBe(3);
  });
});

it('does not wait out the timeout for a stale stream over an empty field', async () => {
  const { sim, port } = await simulated();
  const dying = connect(port, '127.0.0.1').resume();
  dying.write(bytes(VECTORS[6].request + VECTORS[7].request));
  await expect.poll(() => sim.streaming).toBe(true);
  dying.destroy();
  const { reader } = readerFor({ host: '127.0.0.1', port, timeout: 600_000 });
  await expect.poll(() => reader.open().state).toBe('connected');
});

it('connects to a reader that answers late, and loses a command to a needless AB', async () => {
  const { sim, port } = await simulated({ habits: { harmedByAbort: true } });
  sim.faults.once('GetReaderInfo', { delay: 1300 });
  const { reader, states } = readerFor({ host: '127.0.0.1', port, timeout: 5000 });
  expect([(await reader.connect()).model, states]).toEqual(['SIMULATOR', ['connecting', 'connected']]);
});

describe('a pin watch', () => {
  async function watched(dwells, dwellTime) {
    const bench = await rig({ dwellTime }, { habits: { dwells } }, (sim) => {
      for (const antenna of [1, 2, 3]) sim.field.add({}, [antenna]);
    });
    bench.reader.gpio.watch({ interval: 10, change() {} });
    return { ...bench, ...bench.listen() };
  }

  it('starves no antenna of a reader that dwells on each', async () => {
    const { reads, sent } = await watched(true, 120);
    await expect.poll(() => sent('GetIO').length).toBeGreaterThan(5);
    const counts = [0, 1, 2, 3].map((antenna) => reads.filter((read) => read.antenna === antenna).length);
    expect(Math.min(...counts)).toBeGreaterThan(reads.length / 8);
  });

  it('stays quick on a reader that mixes its antennas', async () => {
    const { sent } = await watched(false, 400);
    await expect.poll(() => sent('GetIO').length).toBeGreaterThan(12);
  });
});

describe('the length of TIDs', () => {
  const habits = { cutsTid: true, tidLength: 6 };

  it('is raised to 12 bytes, and put back', async () => {
    const { reader, sim, tag } = await rig({}, { habits });
    expect((await reader.inventory({ tid: true }))[0].tid).toBe(tag.tid);
    await reader.close();
    expect(config(sim).tidLength).toBe(6);
  });

  it('stays as a flow has set it, with a warning', async () => {
    const { reader, warnings } = await rig({}, { habits });
    await reader.command('SetSourceConfig', { parameter: 'tidLength', value: 8 });
    expect((await reader.inventory({ tid: true }))[0].tid).toHaveLength(16);
    expect(warnings).toEqual([expect.stringContaining('only 8 bytes')]);
  });
});

it.each(['cut', 'wrap', 'open', 'refuse'])(
  'gets 1,500 tags in a round from a reader whose long reply is: %s',
  async (overflow) => {
    const { reader, sent } = await rig({}, { habits: { overflow } }, (sim) => {
      for (let i = 1; i < 1500; i++) sim.field.add();
    });
    for (let i = 0; i < 2; i++) expect((await reader.inventory()).length).toBe(1500);
    expect(sent('InventoryTag').at(-1).flags).toBe(3);
  },
);

describe('a round whose reply is damaged', () => {
  const damagedRound = async (session, refusesResetSession) => {
    const bench = await rig({ session }, { habits: { sessions: true, refusesResetSession } });
    bench.sim.faults.once('InventoryTag', damaged);
    return bench;
  };

  it.each([
    [0, true],
    [2, false],
  ])('is repeated in S%i, with ResetSession refused: %s', async (session, refuses) => {
    expect(epcs(await (await damagedRound(session, refuses)).reader.inventory())).toEqual([EPC]);
  });

  it.each(BOTH)('is an error, and no empty list, where its tags sleep and the session is told: %s', async (told) => {
    const { reader, sim } = await damagedRound(2, true);
    if (!told) sim.faults.each = ({ name }) => (name === 'GetSourceConfig' ? { result: 127 } : undefined);
    await reader.command('SetSourceConfig', { parameter: 'session', value: 2 });
    expect(await codeOf(reader.inventory())).toBe('PROTOCOL_ERROR');
  });
});
