// The nodes that take reads, behind the nodes that users put in front of them, and behind each kind of inventory.
import { describe, expect, it, onTestFinished } from 'vitest';
import { flow, flowOf, helper, load } from '../support/flow.mjs';
import { EPC, OTHER, simulated } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const idle = { reader: { transport: 'simulator' } };
const address = ({ port }) => ({ host: '127.0.0.1', port });
const inventory = (more) => ({ id: 'i', type: 'caen-inventory', mode: 'continuous', wires: [['n']], ...more });
const events = (messages) => messages.flatMap(({ payload: { event, epc } }) => (event ? `${epc} ${event}` : []));
const switchOn = (property, rules, wires) => ({ id: 'between', type: 'switch', property, rules, wires });
const filter = switchOn('payload.rssi', [{ t: 'nnull' }], [['n']]);
const byReader = (wires) =>
  switchOn(
    'payload.reader',
    ['Dock', 'Yard'].map((v) => ({ t: 'eq', v, vt: 'str' })),
    wires,
  );

/** The readers Dock and Yard, each with an inventory that leads to the node `between`. */
async function twoReaders(nodes) {
  const [dock, yard] = [await simulated(), await simulated()];
  const all = [
    { id: 'r2', type: 'caen-reader', name: 'Yard', ...address(yard) },
    ...['r', 'r2'].map((reader) => inventory({ id: `i${reader}`, reader, wires: [['between']] })),
    ...nodes,
  ];
  return { dock: dock.sim, yard: yard.sim, start: () => load(all, { reader: address(dock) }) };
}

describe('a reader that has sent no read yet', () => {
  it('interrupts a count behind a filter, if it is down', async () => {
    const { dock, yard, start } = await twoReaders([filter, { type: 'caen-count', wires: [['out']] }]);
    dock.field.add({ epc: EPC });
    yard.dropLink(60_000);
    const { send, ask } = await start();
    send({ action: 'start' });
    await sleep(600);
    expect((await ask({ action: 'finish' })).payload).toMatchObject({ count: 1, interrupted: true });
  });

  it.each([
    ['Dock', false],
    ['both', true],
  ])('behind a switch by reader, with %s down, leaves the door of Yard interrupted: %s', async (down, interrupted) => {
    const { dock, yard, start } = await twoReaders([byReader([[], ['n']]), { type: 'caen-portal', trigger: 'signal' }]);
    for (const sim of down === 'both' ? [dock, yard] : [dock]) sim.dropLink(60_000);
    const { send, payloads } = await start();
    await sleep(600);
    for (const payload of [true, false]) send({ payload });
    await expect.poll(payloads).toMatchObject([{ count: 0, interrupted }]);
  });

  it('gives a tracker behind a switch the departures that happened during a restart', async () => {
    lastingStore();
    const { dock, yard, start } = await twoReaders([
      byReader([['n'], ['n']]),
      { type: 'caen-tracker', lostAfter: 400 },
    ]);
    dock.field.add({ epc: EPC });
    yard.field.add({ epc: OTHER });
    const first = await start();
    await expect.poll(() => first.out.length).toBe(2);
    await shutDown();
    dock.field.remove();
    const { out } = await start();
    await expect.poll(() => events(out)).toEqual([`${EPC} left`]);
    await sleep(600);
    expect(out).toHaveLength(1);
  });
});

describe('a tracker', () => {
  it('keeps the tags of an inventory that sends its lists less often than lostAfter', async () => {
    const { sim, out } = await flow([
      inventory({ output: 'list', interval: 700 }),
      { type: 'caen-tracker', lostAfter: 200 },
    ]);
    await sleep(2400);
    expect(events(out)).toEqual([`${EPC} arrived`]);
    sim.field.remove();
    await expect.poll(() => events(out).slice(1)).toEqual([`${EPC} left`]);
  });

  it.each([{}, { duration: 100 }, { duration: 100, output: 'list' }])(
    'keeps the tags between rounds that come less often than lostAfter, with %j',
    async (settings) => {
      const { sim, send, out } = await flow([
        inventory({ mode: 'once', ...settings }),
        { type: 'caen-tracker', lostAfter: 200 },
      ]);
      const timer = setInterval(() => send({}, 'i'), 600);
      onTestFinished(() => clearInterval(timer));
      await sleep(2900);
      expect(events(out)).toEqual([`${EPC} arrived`]);
      sim.field.remove();
      await expect.poll(() => events(out).slice(1)).toEqual([`${EPC} left`]);
    },
  );

  it.each([
    ['deleted', []],
    ['unwired', [inventory({ wires: [] })]],
  ])('keeps the tags of an inventory that is %s, while other nodes keep its reader connected', async (_, after) => {
    const rest = [
      { id: 'g', type: 'caen-gpio', mode: 'read', wires: [] },
      { type: 'caen-tracker', lostAfter: 400 },
    ];
    const { out, port, ask } = await flow([inventory(), ...rest]);
    await expect.poll(() => out.length).toBe(1);
    await helper.setFlows(flowOf([...after, ...rest], { host: '127.0.0.1', port: String(port) }), 'nodes');
    await sleep(1200);
    expect((await ask({ action: 'snapshot' })).payload).toMatchObject([{ present: true, stale: true }]);
  });

  it('lets a tag go that only notifications told of, also through a restart', async () => {
    lastingStore();
    const far = await simulated();
    const nodes = [
      {
        id: 'i',
        type: 'caen-notification-in',
        readInterval: 50,
        notifyInterval: 100,
        eventMode: 'none',
        wires: [['n']],
      },
      { type: 'caen-tracker', lostAfter: 800 },
    ];
    far.sim.field.add({ epc: EPC });
    const first = await load(nodes, { reader: address(far) });
    await expect.poll(() => events(first.out)).toEqual([`${EPC} arrived`]);
    await shutDown();
    far.sim.field.remove();
    const { out } = await load(nodes, { reader: address(far) });
    await expect.poll(() => events(out)).toEqual([`${EPC} left`]);
  });

  it('warns of two readers with one name', async () => {
    const twin = { id: 'r2', type: 'caen-reader', name: 'Dock', transport: 'simulator' };
    const { logged } = await load(
      [twin, inventory(), inventory({ id: 'i2', reader: 'r2' }), { type: 'caen-tracker' }],
      idle,
    );
    await sleep(1200);
    expect(logged('WARN')).toEqual([expect.stringContaining('Two readers are named "Dock"')]);
  });

  it('does not take the empty lists of one reader for those of another', async () => {
    const { send, ask, out, side } = await load(
      [inventory({ output: 'list', interval: 200, wires: [['n', 'side']] }), { type: 'caen-tracker', lostAfter: 300 }],
      { reader: { transport: 'simulator', simTags: 0 } },
    );
    send({ payload: [{ epc: EPC, reader: 'far' }] });
    await expect.poll(() => side.length).toBeGreaterThan(2);
    expect(events(out)).toEqual([`${EPC} arrived`]);
    for (let i = 0; i < 8; i++) await sleep(100).then(() => send({ payload: [], reader: 'far' }));
    await expect.poll(async () => (await ask({ action: 'snapshot' })).payload).toEqual([]);
  });
});

describe('a portal', () => {
  const tunnel = { type: 'caen-portal', trigger: 'signal', wires: [['out'], ['out']] };

  it('is not interrupted within a scan', async () => {
    const { send, payloads, log } = await flow([inventory({ mode: 'once', duration: 5000 }), tunnel]);
    send({ payload: true });
    send({}, 'i');
    await expect.poll(() => log.reads.length).toBeGreaterThan(20);
    send({ payload: false });
    await expect.poll(payloads).toMatchObject([{ count: 1, interrupted: false }]);
  });

  it('is interrupted by a link that comes back at once', async () => {
    const { sim, send, payloads, log } = await flow([inventory(), tunnel]);
    send({ payload: true });
    await expect.poll(() => log.reads.length).toBeGreaterThan(20);
    sim.dropLink(0);
    await sleep(300);
    send({ payload: false });
    await expect.poll(() => payloads()[0]).toMatchObject({ count: 1, interrupted: true });
  });

  it('does not take a list for reads when the payload still holds it', async () => {
    const { send, payloads, caught } = await load([tunnel], idle);
    send({ payload: true });
    send({ payload: [EPC], expected: [EPC] });
    send({ payload: [{ epc: EPC }], expected: [{ epc: EPC }] });
    send({ payload: false });
    await expect.poll(payloads).toMatchObject([{ count: 0, complete: false }]);
    expect(caught).toEqual([]);
  });

  it("forgets a message's list once a list has been typed in its place", async () => {
    lastingStore();
    for (const settings of [{}, { expected: OTHER }]) {
      (await load([{ ...tunnel, ...settings }], idle)).send({ expected: [EPC] });
      await shutDown();
    }
    const { send, payloads } = await load([tunnel], idle);
    await sleep(200);
    for (const payload of [true, false]) send({ payload });
    await expect.poll(() => payloads().map(({ missing }) => missing)).toEqual([undefined]);
  });

  it('leaves its list as it was when the reads beside a new one are refused', async () => {
    const { ask, send, payloads } = await load([tunnel], idle);
    send({ expected: [EPC] });
    expect((await ask({ payload: [7], expected: [OTHER] })).error.code).toBe('INVALID_INPUT');
    for (const payload of [true, false]) send({ payload });
    await expect.poll(payloads).toMatchObject([{ missing: [{ epc: EPC }] }]);
  });
});

describe('a count', () => {
  const count = { type: 'caen-count', wires: [['out'], ['side']] };

  it("leaves out the tags that a tracker's snapshot has as gone or never seen", async () => {
    const { send, ask } = await load([count], idle);
    send({ action: 'start' });
    const gone = [{ epc: OTHER }, { gtin: '80614141123458', serial: '1' }].map((tag) => ({ ...tag, present: false }));
    send({ payload: [{ epc: EPC, present: true }, ...gone] });
    expect((await ask({ action: 'finish' })).payload.tags).toMatchObject([{ epc: EPC }]);
  });

  it('leaves out what a list has from before its start', async () => {
    const { sim, send, ask, log, side } = await flow([inventory({ output: 'list', interval: 1500 }), count]);
    await expect.poll(() => log.reads.length).toBeGreaterThan(0);
    sim.field.remove();
    sim.field.add({ epc: OTHER });
    await sleep(300);
    send({ action: 'start' });
    await expect.poll(() => side.at(-1)?.payload.count).toBeGreaterThan(0);
    expect((await ask({ action: 'finish' })).payload.tags).toMatchObject([{ epc: OTHER }]);
  });

  it('warns once that arrivals lack the tags that were there before', async () => {
    const { send, ask, logged } = await load([count], idle);
    send({ action: 'start' });
    for (const epc of [EPC, OTHER]) send({ payload: { epc, event: 'arrived' } });
    expect((await ask({ action: 'finish' })).payload.count).toBe(2);
    expect(logged('WARN')).toEqual([expect.stringContaining('every read')]);
  });

  it('does not end in green when it was interrupted', async () => {
    const { send, ask, status } = await flow([inventory(), count], { prepare: (sim) => sim.dropLink(60_000) });
    send({ action: 'start' });
    await ask({ action: 'finish' });
    await expect.poll(status).toMatchObject({ fill: 'red', text: expect.stringMatching(/interrupted.*finished/) });
  });
});
