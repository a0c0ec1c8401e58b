import { connect } from 'node:net';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Reader, Simulator, simulatorTransport } from '../../src';
import { codeOf, EPC, failure, NO_REPLY, readerFor, rig, SHAPES, simulated } from '../support/rig.mjs';
import { freePort, sleep } from '../support/scratch.mjs';
import { bytes, VECTORS } from '../support/vectors.mjs';

const write = { epc: EPC, bank: 'user', data: 'CAFE' };

describe('connecting', () => {
  it('needs a host', () => expect(() => new Reader({ host: ' ' })).toThrow(/host is missing/));

  it('asks who the reader is, and with no settings changes nothing and sends no AB', async () => {
    const { reader, log, sent } = await rig({ heartbeat: 20 });
    expect(reader.info).toEqual({ model: 'SIMULATOR', serial: '0000001', firmware: '1.0.0' });
    await expect.poll(() => sent('GetReaderInfo').length).toBeGreaterThan(3);
    expect(new Set(log.commands.map(({ name }) => name))).toEqual(new Set(['GetReaderInfo', 'GetFirmwareRelease']));
    expect(log.aborts).toEqual([]);
  });

  it('serves 40 readers, whose replies are then read in small chunks', async () => {
    const rigs = await Promise.all(Array.from({ length: 40 }, () => rig()));
    const epcs = Array.from({ length: 50 }, (_, i) => String(i).padStart(24, '0'));
    for (const { sim } of rigs) {
      sim.field.remove();
      for (const epc of epcs) sim.field.add({ epc });
    }
    for (const reads of await Promise.all(rigs.map(({ reader }) => reader.inventory())))
      expect(reads.map(({ epc }) => epc).sort()).toEqual(epcs);
  });

  it('applies the settings at each connect', async () => {
    const { sim, reader } = await rig({
      power: 316,
      antennas: { Source_0: [1], Source_1: [2, 3] },
      session: 2,
      target: 'B',
      q: 7,
    });
    const settings = () => [sim.device.power, sim.device.source('Source_0'), sim.device.source('Source_1').antennas];
    const wanted = [316, { antennas: [1], config: { session: 2, target: 1, q: 7 } }, [2, 3]];
    expect(settings()).toMatchObject(wanted);
    sim.restart();
    sim.dropLink();
    await expect.poll(() => reader.stats.reconnects).toBe(1);
    expect(settings()).toMatchObject(wanted);
  });

  it('warns of a setting that the model refuses, and goes on', async () => {
    const { reader, warnings, sim } = await rig({ power: 9000, q: 3 }, {}, (sim) =>
      sim.faults.once('SetSourceConfig', { result: 127 }),
    );
    expect(warnings).toEqual([expect.stringMatching(/^Dock: .*power 9000 mW.*result 183/)]);
    expect([reader.state, sim.device.stored.q]).toEqual(['connected', 3]);
  });

  it('waits for a reader that is off at first, and reports the outage once', async () => {
    const port = await freePort();
    const { reader, states } = readerFor({ host: '127.0.0.1', port });
    const power = reader.open().command('GetPower');
    await sleep(150);
    expect(reader.error.message).toMatch(/refused the connection/);
    await simulated({}, port);
    expect(await power).toBe(500);
    expect(states).toEqual(['connecting', 'disconnected', 'connected']);
  });

  it.each(SHAPES.flatMap((shape) => [8, 0].map((tags) => [shape, tags])))(
    'clears a %s stream that a dead client left, with %i tags',
    async (shape, tags) => {
      const { sim, port, log } = await simulated({ shape, tags });
      const dying = connect(port, '127.0.0.1').resume();
      dying.write(bytes(VECTORS[6].request + VECTORS[7].request));
      await expect.poll(() => sim.streaming).toBe(true);
      dying.destroy();
      const { reader, states } = readerFor({ host: '127.0.0.1', port, timeout: 400 });
      const reads = [];
      reader.on('read', (read) => reads.push(read)).open();
      await expect.poll(() => states).toEqual(['connecting', 'connected']);
      expect([log.aborts, reads]).toEqual([[true], []]);
    },
  );

  it('lends the port, and takes it back with its stream', async () => {
    const { reader, sim, listen } = await rig();
    const { reads } = listen();
    const before = reader.command('GetPower');
    await reader.disconnect();
    expect([await before, reader.state, sim.streaming]).toEqual([500, 'suspended', false]);
    await expect.poll(() => sim.connected).toBe(false);
    expect(await codeOf(reader.command('GetPower'))).toBe('NOT_CONNECTED');
    reads.length = 0;
    await reader.connect();
    await expect.poll(() => reads.length).toBeGreaterThan(0);
  });
});

describe('a dead link', () => {
  /** The defaults, on a clock that the test moves. */
  async function onFakeClock(options, prepare) {
    vi.useFakeTimers({
      toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate', 'performance'],
    });
    const sim = new Simulator({ tags: 0, ...options });
    const near = readerFor({ transport: simulatorTransport(sim), timeout: undefined });
    onTestFinished(async () => {
      await Promise.all([near.reader.close(), vi.advanceTimersByTimeAsync(2000)]);
      sim.close();
      vi.useRealTimers();
    });
    prepare?.(sim);
    near.reader.open();
    await vi.advanceTimersByTimeAsync(100);
    return { sim, ...near };
  }

  it.each([['idle'], ...SHAPES.map((shape) => [shape])])(
    'is found within heartbeat and about twice the timeout: %s',
    async (shape) => {
      const { sim, reader, listen } = await onFakeClock({ shape });
      if (shape !== 'idle') listen();
      await vi.advanceTimersByTimeAsync(61_000);
      expect([reader.state, reader.stats.timeouts]).toEqual(['connected', 0]);
      sim.faults.unplugged = true;
      await vi.advanceTimersByTimeAsync(5000 + 2.3 * 10_000);
      expect(reader.state).toBe('disconnected');
      expect(reader.error.message).toMatch(/gives no answer/);
    },
  );

  it.each(['once', 'continuous'])('is not what a first inventory of 20 s is taken for: %s', async (mode) => {
    const { reader, listen, states } = await onFakeClock({ tags: 2 }, (sim) =>
      sim.faults.once('InventoryTag', { delay: 20_000 }),
    );
    const reads = mode === 'once' ? reader.inventory() : listen().reads;
    await vi.advanceTimersByTimeAsync(21_000);
    expect((await reads).length).toBeGreaterThan(0);
    expect(states).toEqual(['connecting', 'connected']);
  });

  it.each(SHAPES.flatMap((shape) => [7000, 20_000].map((ms) => [shape, ms])))(
    'is not what a %s stream is taken for that begins at once and then hears nothing for %i ms',
    async (shape, ms) => {
      const { sim, listen, states } = await onFakeClock({ shape, tags: 2 });
      sim.faults.once('InventoryTag', { stall: ms });
      const { reads, subscription } = listen();
      await vi.advanceTimersByTimeAsync(ms + 1500);
      expect([states, sim.streaming]).toEqual([['connecting', 'connected'], true]);
      expect(reads.length).toBeGreaterThan(50);
      expect(subscription.listened).toBeGreaterThan(5000);
    },
  );

  it.each(SHAPES)('does not hold up close for 2 s, and the %s stream is stopped first', async (shape) => {
    const { sim, reader, listen } = await onFakeClock({ shape });
    const frames = vi.spyOn(sim.faults, 'unplugged', 'get');
    listen();
    await vi.advanceTimersByTimeAsync(100);
    frames.mockClear().mockReturnValue(true);
    const closed = vi.fn();
    reader.close().then(closed);
    await vi.advanceTimersByTimeAsync(1900);
    expect(closed).toHaveBeenCalled();
    expect(frames).toHaveBeenCalled();
  });

  it.each(SHAPES)('does not keep a reader deaf for long that restarts in a %s stream', async (shape) => {
    const { sim, listen, states } = await onFakeClock({ shape });
    listen();
    await vi.advanceTimersByTimeAsync(7000);
    sim.restart();
    await vi.advanceTimersByTimeAsync(5000 + 1500);
    expect([sim.streaming, states]).toEqual([true, ['connecting', 'connected']]);
  });

  it('lets a write expire that waits behind other work', async () => {
    const { reader, sim } = await onFakeClock();
    const tag = sim.field.add({ epc: EPC });
    sim.faults.each = () => ({ delay: 8000 });
    const ahead = Array.from({ length: 5 }, () => reader.command('GetPower').catch(() => undefined));
    const late = failure(reader.write(write));
    await vi.advanceTimersByTimeAsync(60_000);
    await Promise.all(ahead);
    expect(await late).toMatchObject({ code: 'TIMEOUT', message: expect.stringContaining('Nothing was sent') });
    expect(tag.banks[3][0]).toBe(0);
  });

  it('comes back with its stream after a pulled cable', async () => {
    const { sim, reader, listen, states } = await rig({ timeout: 300, heartbeat: 100 });
    const { reads } = listen();
    sim.faults.unplugged = true;
    await expect.poll(() => reader.state).toBe('disconnected');
    sim.faults.unplugged = false;
    reads.length = 0;
    await expect.poll(() => reads.length).toBeGreaterThan(0);
    expect(states).toEqual(['connecting', 'connected', 'disconnected', 'connected']);
  });

  it('never fires a queued write on reconnect', async () => {
    const { sim, reader, sent } = await rig({ timeout: 300 });
    sim.dropLink(700);
    await expect.poll(() => reader.state).toBe('disconnected');
    expect(await failure(reader.write(write))).toMatchObject({
      code: 'NOT_CONNECTED',
      message: expect.stringMatching(/^Dock: .*nothing was sent/),
    });
    await expect.poll(() => reader.state).toBe('connected');
    await reader.command('GetPower');
    expect(sent('WriteTagData_EPC_C1G2')).toEqual([]);
  });

  it('puts the settings back on a reader that restarted under an open link', async () => {
    const { sim, listen, states } = await rig({ power: 200, timeout: 300, heartbeat: 50 });
    const { reads } = listen();
    await expect.poll(() => reads.length).toBeGreaterThan(0);
    sim.restart();
    await expect.poll(() => [sim.device.power, sim.streaming]).toEqual([200, true]);
    expect(states).toEqual(['connecting', 'connected']);
  });

  it('notices such a restart on an idle serial line by the power', async () => {
    const sim = new Simulator();
    const { reader } = readerFor({
      transport: { ...simulatorTransport(sim), kind: 'serial' },
      power: 200,
      heartbeat: 20,
    });
    await reader.connect();
    sim.restart();
    await expect.poll(() => sim.device.power).toBe(200);
  });
});

describe('a port that is slow to open', () => {
  function slow(timeout) {
    const [close, opens] = [vi.fn(async () => undefined), []];
    const open = () => new Promise((resolve) => opens.push(() => resolve({ write() {}, close })));
    const near = readerFor({ transport: { kind: 'serial', address: 'COM9', advice: '', open }, timeout });
    return { ...near, reader: near.reader.open(), opens, close };
  }

  it('is given up at the timeout', async () => {
    const { reader } = slow(50);
    await expect.poll(() => reader.error?.message).toMatch(/COM9 did not answer within 50 ms/);
  });

  it('does not hold up close, and is closed when it does open', async () => {
    const { reader, opens, close } = slow(600_000);
    await expect.poll(() => opens.length).toBe(1);
    await reader.close();
    opens[0]();
    await expect.poll(() => close.mock.calls.length).toBe(1);
  });
});

it('slows down when two clients throw each other out', async () => {
  const { port } = await simulated();
  const readers = [0, 1].map(() => readerFor({ host: '127.0.0.1', port, reconnectDelay: 25 }).reader.open());
  await sleep(1000);
  const reconnects = readers[0].stats.reconnects + readers[1].stats.reconnects;
  // Waits of 25, 50, 100, 200 and 400 ms fill the second.
  expect(reconnects).toBeLessThan(12);
  await expect.poll(() => readers[0].stats.reconnects).toBeGreaterThan(0);
});

describe('replies', () => {
  it.each(['00', '0000', '000000', '0001', '00000300', 'FF00'])('are not held up by a stray %s', async (noise) => {
    // With an ID below 768, a zero and the header behind it look like an attribute.
    const random = vi.spyOn(Math, 'random').mockReturnValue(0);
    const { sim, reader } = await rig({ timeout: 600_000 });
    random.mockRestore();
    sim.send(bytes(noise));
    expect(await reader.command('GetPower')).toBe(500);
    sim.faults.once('SetPower', { reply: (reply) => Buffer.concat([bytes(noise), reply]) });
    expect(await reader.command('SetPower', { milliwatts: 100 })).toBe(null);
  });

  it('are not matched to another command when they come late or twice', async () => {
    const { sim, reader } = await rig({ timeout: 300 });
    let held;
    sim.faults.once('GetPower', { reply: (reply) => ((held = reply), Buffer.alloc(0)) });
    expect(await codeOf(reader.command('GetPower'))).toBe('TIMEOUT');
    await reader.command('SetPower', { milliwatts: 100 });
    sim.faults.once('GetPower', { reply: (reply) => Buffer.concat([held, reply, reply]) });
    expect([await reader.command('GetPower'), await reader.command('GetIO')]).toEqual([100, 0]);
    expect(reader.stats).toMatchObject({ timeouts: 1, strayReplies: 2, reconnects: 0 });
  });

  it('go on when the message ID wraps', async () => {
    const random = vi.spyOn(Math, 'random').mockReturnValue(0.9999);
    const ids = [];
    const { reader } = await rig({ trace: (text) => text.startsWith('>') && ids.push(Number(/#(\d+)/.exec(text)[1])) });
    random.mockRestore();
    for (let i = 0; i < 8; i++) expect(await reader.command('GetPower')).toBe(500);
    expect(ids.join()).toContain('65534,65535,1,2');
  });

  it('are asked for twice more after a spurious failure, and no more', async () => {
    const { sim, reader } = await rig();
    sim.faults.once('InventoryTag', { result: 200 }, 2);
    expect(await reader.inventory()).toHaveLength(1);
    sim.faults.once('ReadTagData_EPC_C1G2', { result: 204 }, 3);
    expect(await codeOf(reader.read({ epc: EPC, bank: 'tid', length: 2 }))).toBe('READ_FAILED');
    expect(reader.stats.retries).toBe(4);
  });

  const withLength = (length) => ({ reply: (reply) => (reply.writeUInt16BE(length, 8), reply) });
  it.each([
    ['a false long length', withLength(0xfff0)],
    ['a false short length', withLength(20)],
    ['an impossible length', withLength(3)],
  ])('with %s are dropped, counted and asked for again', async (_, fault) => {
    const { sim, reader, log } = await rig({ timeout: 1000 });
    sim.faults.once('InventoryTag', fault);
    expect(await reader.inventory()).toMatchObject([{ epc: EPC }]);
    expect(reader.stats.droppedRecords).toBeGreaterThan(0);
    expect(log.aborts).toEqual([]);
  });

  it.each([
    ['silence', NO_REPLY],
    ['a close in mid-frame', { reply: (reply) => reply.subarray(0, 14), close: true }],
    ['a broken reply', withLength(3)],
  ])('that fail a write by %s leave its outcome unknown, and it is not sent again', async (_, fault) => {
    const { sim, reader, sent } = await rig({ timeout: 500 });
    sim.faults.once('WriteTagData_EPC_C1G2', fault);
    expect(await codeOf(reader.write(write))).toBe('OUTCOME_UNKNOWN');
    expect(await reader.command('GetPower')).toBe(500);
    expect(sent('WriteTagData_EPC_C1G2')).toHaveLength(1);
  });
});

it('refuses the 1,001st waiting command at once', async () => {
  const { reader } = await rig();
  const results = Array.from({ length: 1001 }, () => reader.command('GetPower'));
  expect(reader.stats.queueDepth).toBe(1000);
  expect(await codeOf(results.pop())).toBe('QUEUE_FULL');
  expect(new Set(await Promise.all(results))).toEqual(new Set([500]));
});
