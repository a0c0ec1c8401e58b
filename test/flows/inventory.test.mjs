import { describe, expect, it, vi } from 'vitest';
import { flow, helper } from '../support/flow.mjs';
import { EPC, OTHER, SHAPES } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

const once = { type: 'caen-inventory' };
const continuous = { ...once, mode: 'continuous' };
const FOREIGN = 'E20000000000000000000001';
const crowd = (sim) => {
  sim.field.add({ epc: OTHER }, [1, 2], -45);
  sim.field.add({ epc: FOREIGN, tid: 'E20034120000000000000009' }, [3], -70);
};

describe('once', () => {
  it('sends a plain read for each tag, with the rest of the message and a topic', async () => {
    const { ask } = await flow([{ ...once, topic: 'rfid/{{reader}}/{{payload.antenna}}/{{gs1.gtin}}', gs1: true }], {
      reader: { name: 'A&B' },
    });
    const msg = await ask({ order: 7 });
    expect(msg).toMatchObject({
      order: 7,
      topic: 'rfid/A&B/0/80614141123458',
      payload: { epc: EPC, reader: 'A&B', source: 'Source_0', antenna: 0 },
    });
    expect(JSON.parse(JSON.stringify(msg.payload))).toEqual(msg.payload);
  });

  it('never leaves the EPC of an earlier tag beside a new read', async () => {
    const { ask } = await flow([once]);
    expect((await ask({ epc: OTHER })).epc).toBe(EPC);
  });

  it.each([
    [{ output: 'list' }, {}],
    [{ output: 'presence' }, { action: 'snapshot' }],
    [{ output: 'presence', mode: 'continuous' }, { action: 'snapshot' }],
  ])('leaves no earlier tag beside the list of %j', async (settings, msg) => {
    const { ask, send, out } = await flow([{ ...once, ...settings }]);
    if (!settings.mode) send();
    await expect.poll(() => out.length).toBe(1);
    const answer = await ask({ ...msg, epc: OTHER, tid: 'E2801160' });
    expect([answer.payload.length, 'epc' in answer, 'tid' in answer]).toEqual([1, false, false]);
  });

  it('scans for a duration, through an outage, and answers each message that asked', async () => {
    const { ask, sim } = await flow([{ ...once, output: 'list', duration: '900' }]);
    const answers = [ask({ order: 1 }), ask({ order: 2 })];
    await expect.poll(() => sim.streaming).toBe(true);
    await sleep(200);
    sim.dropLink(600);
    sim.field.remove();
    sim.field.add({ epc: OTHER });
    const lists = (await Promise.all(answers)).map(({ order, payload }) => [order, payload.map(({ epc }) => epc)]);
    expect(lists).toEqual([1, 2].map((order) => [order, [EPC, OTHER]]));
    await expect.poll(() => sim.streaming).toBe(false);
  });

  it('gives no list from a scan on a dead link, and [] from one of an empty field', async () => {
    const { ask, sim } = await flow([{ ...once, output: 'list', duration: 100 }], { reader: { timeout: 1000 } });
    sim.field.remove();
    expect((await ask()).payload).toEqual([]);
    sim.faults.unplugged = true;
    expect((await ask()).error.code).toBe('NOT_CONNECTED');
  });

  it('has no snapshot before a round, or after a reset', async () => {
    const { ask, send } = await flow([{ ...once, output: 'presence' }]);
    for (let i = 0; i < 2; i++) {
      expect((await ask({ action: 'snapshot' })).error.code).toBe('NOT_CONNECTED');
      expect((await ask()).payload.event).toBe('arrived');
      send({ action: 'reset' });
    }
  });

  it('lists each tag once, and gives [] for an empty field', async () => {
    const { ask, sim } = await flow([{ ...once, output: 'list' }], { prepare: crowd });
    expect((await ask()).payload.map(({ epc, count }) => [epc, count])).toEqual([
      [EPC, 1],
      [OTHER, 2],
      [FOREIGN, 1],
    ]);
    sim.field.remove();
    expect((await ask()).payload).toEqual([]);
  });

  it.each([
    [{ epcPrefix: 'e2 00, ffff' }, {}, [FOREIGN]],
    [{ minRssi: '-50', rssi: false }, {}, [OTHER]],
    [{ antennas: '0,3' }, {}, [EPC, FOREIGN]],
    [{ mask: '307' }, {}, [EPC, OTHER]],
    [{ mask: 'E2', maskBank: 'epc' }, {}, [FOREIGN]],
    [{ mask: 'wanted', maskType: 'msg', maskBank: 'tid' }, { wanted: 'E2003412' }, [FOREIGN]],
    [{ source: '' }, { source: 'Source_3' }, [FOREIGN]],
    [{ source: 'Source_1' }, { source: 'Source_3' }, [OTHER]],
  ])('with %j and the message %j', async (settings, msg, epcs) => {
    const { ask } = await flow([{ ...once, output: 'list', ...settings }], { prepare: crowd });
    expect((await ask(msg)).payload.map(({ epc }) => epc)).toEqual(epcs);
  });

  it('tracks presence from round to round', async () => {
    const { ask, sim } = await flow([{ ...once, output: 'presence', lostAfter: 20, source: '' }]);
    expect((await ask()).payload.event).toBe('arrived');
    sim.field.remove();
    await sleep(80);
    sim.field.add({ epc: OTHER }, [1]);
    expect((await ask({ source: 'Source_1' })).payload).toMatchObject({ epc: OTHER, event: 'arrived' });
    expect((await ask({ action: 'snapshot' })).payload).toHaveLength(2);
    sim.field.remove();
    expect((await ask()).payload.event).toBe('left');
  });

  it.each([{ minRssi: 'loud' }, { topic: '{{reader' }, { mask: 'E2', maskBits: 9 }, { compact: true, antennas: '1' }])(
    'refuses the setting %j',
    async (settings) => {
      const { ask, status, sent } = await flow([{ ...once, ...settings }]);
      expect([(await ask()).error.code, status().fill, sent('InventoryTag')]).toEqual(['INVALID_INPUT', 'red', []]);
    },
  );
});

describe.each(SHAPES)('continuous, in the %s shape', (shape) => {
  const simulator = { shape };

  it('starts and stops on request', async () => {
    const { send, ask, sim, out, status } = await flow([{ ...continuous, autoStart: false }], { simulator });
    expect((await ask({ action: 'go' })).error.code).toBe('INVALID_INPUT');
    expect(sim.streaming).toBe(false);
    send({ action: 'start' });
    await expect.poll(() => out.length).toBeGreaterThan(5);
    send({ payload: false });
    await expect.poll(() => [sim.streaming, status().text]).toEqual([false, 'stopped']);
  });

  it('lists by interval, with [] for an empty field but none for a dead link', async () => {
    const { sim, payloads, out } = await flow([{ ...continuous, output: 'list', interval: 100 }], { simulator });
    await expect.poll(() => payloads().some((list) => list.length === 1 && list[0].count > 1)).toBe(true);
    sim.field.remove();
    await expect.poll(() => payloads().at(-1)).toEqual([]);
    sim.faults.unplugged = true;
    await sleep(100);
    const count = out.length;
    await sleep(600);
    expect(out).toHaveLength(count);
  });

  it('reports an arrival, a snapshot and a departure, without waiting for the heartbeat', async () => {
    const { sim, ask, payloads } = await flow([{ ...continuous, output: 'presence', lostAfter: 200 }], {
      simulator,
      reader: { heartbeat: 60_000 },
    });
    await expect.poll(payloads).toMatchObject([{ event: 'arrived', epc: EPC }]);
    expect((await ask({ action: 'snapshot' })).payload).toMatchObject([{ epc: EPC }]);
    sim.field.remove();
    await expect.poll(() => payloads()[2]).toMatchObject({ event: 'left', epc: EPC, peakRssi: expect.any(Number) });
  });

  it('sees no departure in a pause, a stop, a silent outage or the turns of another source', async () => {
    const nodes = [
      { ...continuous, output: 'presence', lostAfter: 250 },
      { ...continuous, id: 'other', source: 'Source_1', wires: [['side']] },
      { id: 'c', type: 'caen-command', command: 'GetPower', wires: [] },
    ];
    const { sim, send, payloads, side, status, sent } = await flow(nodes, {
      simulator,
      prepare: (sim) => sim.field.add({ epc: EPC }, [0, 1]),
      reader: { timeout: 600 },
    });
    await expect.poll(() => side.length).toBeGreaterThan(0);
    sim.faults.once('GetPower', { delay: 400 });
    send({}, 'c');
    await expect.poll(() => sent('GetPower').length).toBe(1);
    send({ action: 'stop' });
    await sleep(400);
    send({ action: 'start' });
    await sleep(400);
    sim.faults.unplugged = true;
    await expect.poll(() => status().fill).toBe('red');
    sim.faults.unplugged = false;
    await expect.poll(() => status().fill).toBe('green');
    await sleep(700);
    expect(payloads().map(({ event }) => event)).toEqual(['arrived']);
  });
});

it('sees no departure when the reads of a stall come in pieces', async () => {
  const prepare = (sim) => Array.from({ length: 20 }, () => sim.field.add());
  const { sim, payloads } = await flow([{ ...continuous, output: 'presence', lostAfter: 600 }], {
    prepare,
    simulator: { rate: 1000 },
  });
  await expect.poll(() => payloads().length).toBe(21);
  const held = [];
  const send = vi.spyOn(sim, 'send').mockImplementation((bytes) => held.push(bytes));
  await sleep(900);
  send.mockRestore();
  const backlog = Buffer.concat(held);
  const hold = vi.spyOn(sim, 'ready').mockReturnValue(false);
  sim.send(backlog.subarray(0, 200));
  await sleep(70);
  sim.send(backlog.subarray(200));
  hold.mockRestore();
  await sleep(800);
  expect(payloads().filter(({ event }) => event === 'left')).toEqual([]);
});

describe('presence', () => {
  const presence = { ...continuous, output: 'presence' };

  it.each([
    [true, 3],
    [false, 1],
  ])('with forgetOnStop %s reports three visits at a light barrier as %i', async (forgetOnStop, arrivals) => {
    const { send, sim, payloads, log } = await flow([{ ...presence, autoStart: false, forgetOnStop }]);
    for (let visit = 0; visit < 3; visit++) {
      log.reads.length = 0;
      send({ action: 'pressed', payload: true });
      await expect.poll(() => log.reads.length).toBeGreaterThan(30);
      send({ action: 'released', payload: false });
      await expect.poll(() => sim.streaming).toBe(false);
    }
    expect(payloads().map(({ event }) => event)).toEqual(Array(arrivals).fill('arrived'));
  });

  it('reports its tags anew after a reset, and each blank by its TID', async () => {
    const prepare = (sim) => [1, 2, 3].forEach((n) => sim.field.add({ epc: EPC, tid: `E2801160200000000000000${n}` }));
    const { send, payloads } = await flow([{ ...presence, tid: true }], { prepare });
    await expect.poll(() => payloads().length).toBe(4);
    send({ action: 'reset' });
    await expect.poll(() => payloads().length).toBe(8);
    await sleep(300);
    expect(payloads().map(({ event }) => event)).toEqual(Array(8).fill('arrived'));
  });

  it('calls the field empty only when the reader has listened', async () => {
    const { ask, send, sim, status } = await flow([{ ...presence, autoStart: false }]);
    const snapshot = () => ask({ action: 'snapshot' });
    sim.field.remove();
    expect((await snapshot()).error).toMatchObject({
      code: 'NOT_CONNECTED',
      message: expect.stringContaining('"start"'),
    });
    send({ action: 'start' });
    expect((await snapshot()).payload).toEqual([]);
    sim.dropLink(60_000);
    await expect.poll(() => status().fill).toBe('red');
    expect((await snapshot()).error.code).toBe('NOT_CONNECTED');
  });

  it('warns once of a session that silences tags, and of an antenna outside its source', async () => {
    const { sim, logged, status } = await flow([{ ...presence, antennas: '0, 2' }], {
      reader: { session: 'S2', antennas0: '0, 1' },
    });
    await expect.poll(() => logged('WARN').length).toBe(2);
    sim.dropLink(50);
    await expect.poll(() => status().fill).toBe('red');
    await expect.poll(() => status().text).toBe('status.tags');
    expect(logged('WARN')).toEqual([
      expect.stringMatching(/antenna 2.*Source_0 of Dock has 0, 1/),
      expect.stringContaining('session S2'),
    ]);
  });
});

it('shows rounds that all fail in red, and tells a Catch node', async () => {
  const { caught, status } = await flow([{ ...continuous, rounds: 5 }], {
    prepare: (sim) =>
      (sim.faults.each = ({ name }) =>
        name === 'InventoryTag' ? { reply: (bytes) => bytes.subarray(0, 12) } : undefined),
    reader: { timeout: 200 },
  });
  await expect.poll(() => caught.length).toBeGreaterThan(0);
  await sleep(1200);
  expect(status().fill).toBe('red');
});

it('takes no message once it is closing', async () => {
  const { sim, status } = await flow([
    { ...continuous, autoStart: false },
    { ...once, id: 'keeper' },
  ]);
  await expect.poll(() => status('keeper').fill).toBe('green');
  const node = helper.getNode('n');
  const closed = node.close();
  node.receive({ action: 'start' });
  await closed;
  await sleep(100);
  expect(sim.streaming).toBe(false);
});

it('stops by itself after a fixed number of rounds', async () => {
  const { payloads, status } = await flow([{ ...continuous, output: 'list', rounds: '4' }]);
  await expect.poll(() => status().text).toBe('stopped');
  expect(payloads()).toMatchObject([[{ epc: EPC, count: 4 }]]);
});

it('shows a refused stream in red, and tells a Catch node once', async () => {
  const { caught, status } = await flow([continuous], {
    prepare: (sim) => sim.faults.once('InventoryTag', { result: 206 }, 2),
  });
  await expect.poll(() => status().fill).toBe('red');
  await expect.poll(() => status().fill).toBe('green');
  expect(caught.map(({ error }) => error.code)).toEqual(['INVALID_FUNCTION']);
});

it("gives each read's message an ID of its own, in Node-RED's form", async () => {
  const { out } = await flow([continuous], { simulator: { rate: 20_000 } });
  await expect.poll(() => out.length).toBeGreaterThan(9000);
  expect(new Set(out.map(({ _msgid }) => /^[\da-f]{16}$/.exec(_msgid)?.[0])).size).toBe(out.length);
});

it('does not set its status for each read', async () => {
  const { out, statuses } = await flow([continuous], { simulator: { rate: 5000 } });
  await expect.poll(() => out.length).toBeGreaterThan(3000);
  expect(statuses().length).toBeLessThan(15);
});
