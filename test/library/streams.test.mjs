import { describe, expect, it } from 'vitest';
import { encodeReply } from '../../src/protocol/codec';
import { EPC, OTHER, rig, SHAPES } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { bytes, record } from '../support/vectors.mjs';

const more = async (reads, count = 3) => {
  const before = reads.length;
  await expect.poll(() => reads.length).toBeGreaterThan(before + count);
};

describe.each(SHAPES)('a continuous inventory in the %s shape', (shape) => {
  it('sets the read cycle once, puts it back, and delivers every read in order through pauses for commands', async () => {
    const { reader, listen, log, sent } = await rig({}, { shape, tags: 8 });
    const { reads } = listen();
    for (let i = 0; i < 4; i++) {
      await more(reads);
      expect(await reader.command('GetPower')).toBe(500);
    }
    await reader.close();
    expect(reads.map(({ epc }) => epc)).toEqual(log.reads);
    expect(sent('SetSourceConfig')).toEqual([0, 1].map((value) => ({ source: 'Source_0', parameter: 0, value })));
    expect(sent('InventoryTag')[0].flags).toBe(7);
    expect(new Set(log.aborts)).toEqual(new Set([true]));
  });

  it('delivers a read that comes after the stop was sent', async () => {
    const { sim, reader, listen } = await rig({}, { shape });
    const { reads } = listen();
    await more(reads);
    sim.once('abort', () => sim.send(bytes(record(OTHER))));
    await reader.command('GetPower');
    expect(reads.filter(({ epc }) => epc === OTHER)).toHaveLength(1);
  });

  it('waits in an empty field for the first tag', async () => {
    const { sim, listen, sent } = await rig({}, { shape }, (sim) => sim.field.remove());
    const { reads } = listen();
    await sleep(200);
    sim.field.add({ epc: OTHER });
    await more(reads);
    expect(sent('InventoryTag')).toHaveLength(1);
  });

  it('is shared on one source, each with its own fields, and takes turns with another', async () => {
    const { sim, listen, sent } = await rig({}, { shape });
    sim.field.add({ epc: OTHER }, [2]);
    const [plain, withTid] = [listen({ rssi: false }), listen({ tid: true })];
    await more(plain.reads);
    expect(sent('InventoryTag')).toHaveLength(1);
    expect(Object.keys(plain.reads[0])).toEqual(['epc', 'reader', 'source', 'antenna', 'time', 'readerTime']);
    expect(withTid.reads[0].tid).toMatch(/^E280/);
    const second = listen({ source: 'Source_2' });
    for (const each of [second, plain, second]) await more(each.reads);
    expect(new Set(second.reads.map(({ epc, source }) => epc + source))).toEqual(new Set([`${OTHER}Source_2`]));
  });

  it('is not starved by a queue that is never empty', async () => {
    const { sim, reader, listen } = await rig({}, { shape });
    sim.faults.each = () => ({ delay: 2 });
    let busy = true;
    const pump = async () => {
      while (busy) await reader.command('GetPower');
    };
    const pumps = [pump(), pump(), pump()];
    await more(listen().reads, 100);
    busy = false;
    await Promise.all(pumps);
    expect(reader.stats.listeningShare).toBeGreaterThan(0);
  });

  it.each([0, 3, 7, 13])('gives no read to another source when byte %i of its header is damaged', async (at) => {
    const { sim, listen, states } = await rig({ timeout: 60_000 }, { shape });
    sim.field.add({ epc: OTHER }, [2]);
    const [first, second] = [listen({ source: 'Source_1' }), listen({ source: 'Source_2' })];
    sim.faults.once('InventoryTag', {});
    sim.faults.once('InventoryTag', { reply: (reply) => ((reply[at] ^= 0x40), reply) });
    await more(second.reads);
    expect([first.reads, states]).toEqual([[], ['connecting', 'connected']]);
  });

  it('restarts when the reader ends it', async () => {
    const { sim, listen } = await rig({}, { shape });
    const { reads } = listen();
    await more(reads);
    sim.finished();
    await more(reads, 50);
  });
});

it('reports a refusal once, goes on trying, and says when it works', async () => {
  const { listen } = await rig({}, {}, (sim) => sim.faults.once('InventoryTag', { result: 210 }, 2));
  const { reads, refusals } = listen();
  await more(reads);
  expect(refusals.map((error) => error?.code)).toEqual(['UNSUPPORTED', undefined]);
});

it('gets a whole turn now and then, however often commands come', async () => {
  const { sim, reader, listen } = await rig();
  const runs = [0];
  sim.on('read', () => runs[runs.length - 1]++).on('abort', () => runs.push(0));
  reader.gpio.watch({ interval: 1, change() {} });
  listen();
  await expect.poll(() => Math.max(...runs.slice(5, -1))).toBeGreaterThan(0.25 * sim.rate);
});

it('counts the listening time of a reader that answers it with ordinary replies', async () => {
  const { sim, listen } = await rig();
  const ordinary = (own) => (sim.restart(), encodeReply('InventoryTag', own.readUInt16BE(2), { tags: [] }));
  sim.faults.each = ({ name }) => (name === 'InventoryTag' ? { delay: 20, reply: ordinary } : undefined);
  const { subscription } = listen();
  await expect.poll(() => subscription.listened).toBeGreaterThan(50);
});

it('passes over a spurious 200, each time', async () => {
  const { listen, sim, reader } = await rig();
  const { reads, refusals } = listen();
  for (let i = 0; i < 4; i++) {
    await more(reads);
    sim.faults.once('InventoryTag', { result: 200 });
    await reader.command('GetPower');
  }
  await more(reads);
  expect(refusals).toEqual([]);
});

it('counts noise and cut records, and makes no read of them', async () => {
  const { sim, reader, listen } = await rig();
  let batch = 0;
  const damage = [
    (all) => all.subarray(0, 66),
    (all) => Buffer.concat([bytes('DEADBEEF'), all]),
    (all) => Buffer.concat([bytes('0000FFFF0011'), all]),
  ];
  sim.faults.stream = (all) => damage[batch++ % 6]?.(all) ?? all;
  const { reads } = listen();
  await more(reads, 100);
  expect(new Set(reads.map(({ epc }) => epc))).toEqual(new Set([EPC]));
  expect(reader.stats.droppedRecords).toBeGreaterThan(2);
});

it('does not wait for ever on a header with a false length in mid-stream', async () => {
  const { sim, listen } = await rig({ heartbeat: 0 }, { rate: 50 });
  const { reads } = listen();
  await more(reads);
  sim.send(bytes('0001777700005358FFFF0000000800010013'));
  await more(reads, 20);
});

it('sets the read cycle again after someone else has changed it', async () => {
  const { reader, listen, sim } = await rig();
  await more(listen().reads);
  await reader.command('SetSourceConfig', { parameter: 'readCycle', value: 3 });
  await expect.poll(() => [sim.streaming, sim.device.source('Source_0').config.readCycle]).toEqual([true, 0]);
});

it('reads only at the button', async () => {
  const { sim, listen, sent } = await rig();
  const { reads } = listen({ button: true });
  await sleep(150);
  expect([reads, sent('InventoryTag')[0].flags]).toEqual([[], 0x27]);
  sim.buttonDown = true;
  await more(reads);
});

it('runs a fixed number of rounds, through an outage', async () => {
  const { sim, reader } = await rig();
  const reads = [];
  const rounds = reader.rounds(5, {}, (read) => reads.push(read) === 2 && sim.dropLink());
  expect([await rounds.finished, reads.length]).toEqual([true, 5]);
});

it('has every field, and compact records', async () => {
  const { listen } = await rig();
  const full = listen({ tid: true, pc: true, xpc: true, phase: true, frequency: true });
  const compact = listen({ compact: true });
  await more(compact.reads);
  expect(full.reads[0]).toMatchObject({
    pc: '3000',
    xpc: '00000000',
    frequency: 865700,
    phase: { begin: expect.any(Number) },
  });
  expect(full.reads[0].rssi).toBe(full.reads[0].rssiRaw / 10);
  expect(JSON.parse(JSON.stringify(full.reads[0]))).toStrictEqual(full.reads[0]);
  expect(Object.keys(compact.reads[0])).toEqual(['epc', 'reader', 'source', 'time', 'rssi', 'rssiRaw']);
});

it('keeps the link when a handler throws', async () => {
  const { reader, warnings, states } = await rig();
  reader.stream({}, () => JSON.parse('{'));
  await expect.poll(() => warnings.length).toBeGreaterThan(1);
  expect(states).toEqual(['connecting', 'connected']);
});

describe('a reader that answers commands, and whose stream brings nothing', () => {
  it.each(SHAPES)('is reported while all its records are unreadable, and has not listened (%s)', async (shape) => {
    const { sim, listen } = await rig({ heartbeat: 300 }, { shape });
    sim.faults.stream = (all) => Buffer.alloc(all.length, 0x55);
    const { reads, refusals, subscription } = listen();
    await expect.poll(() => refusals[0]?.code).toBe('PROTOCOL_ERROR');
    await sleep(700);
    expect([refusals.length, subscription.listened < 300]).toEqual([1, true]);
    sim.faults.stream = undefined;
    await more(reads);
    expect(refusals.at(-1)).toBeUndefined();
  });

  it('is not reported for a little noise over an empty field', async () => {
    const { sim, listen } = await rig({ heartbeat: 200 });
    sim.field.remove();
    const { refusals, subscription } = listen();
    const noise = setInterval(() => sim.streaming && sim.send(bytes('55')), 100);
    await expect.poll(() => subscription.listened).toBeGreaterThan(800);
    clearInterval(noise);
    expect(refusals).toEqual([]);
  });

  it('is reported where it never begins the stream, on one link after another', async () => {
    const { sim, listen } = await rig({ timeout: 200 });
    sim.faults.each = ({ name }) => (name === 'InventoryTag' ? { ignore: true } : undefined);
    const { reads, refusals } = listen();
    await expect.poll(() => refusals[0]?.code).toBe('TIMEOUT');
    sim.faults.each = undefined;
    await more(reads);
    expect(refusals.at(-1)).toBeUndefined();
  });
});
