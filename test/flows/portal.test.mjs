import { describe, expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, flowOf, helper, load } from '../support/flow.mjs';
import { EPC, OTHER } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';
import { lastingStore, shutDown } from '../support/store.mjs';

const simulator = { reader: { transport: 'simulator', simTags: 0, simRate: 500, antennas0: '0, 1' } };
const nodes = (portal) => [
  { id: 'sim', type: 'caen-simulator', wires: [] },
  { id: 'i', type: 'caen-inventory', mode: 'continuous', wires: [['n']] },
  { id: 'g', type: 'caen-gpio', mode: 'watch', pin: 1, interval: 100, debounce: 0, wires: [['n']] },
  { type: 'caen-portal', outer: '0', inner: '1', quietTime: 300, wires: [['out'], ['side']], ...portal },
];

it('sorts passes by the list that a message gave', async () => {
  const { send, ask, payloads, side, status } = await load(nodes(), simulator);
  await expect.poll(() => status('i').fill).toBe('green');
  expect((await ask({ expected: 'soap' })).error.code).toBe('INVALID_INPUT');
  send({ action: 'expect', payload: '80614141123458;2' });
  send({ action: 'pass', payload: [EPC, OTHER], duration: 1000 }, 'sim');
  await expect.poll(payloads).toMatchObject([{ direction: 'in', complete: true, missing: [], count: 2 }]);
  expect(Math.abs(payloads()[0].end - Date.now())).toBeLessThan(60_000);
  send({ action: 'pass', payload: `${EPC}\nCAFE`, duration: 1000, from: 1, to: 0 }, 'sim');
  await expect
    .poll(() => payloads(side))
    .toMatchObject([{ direction: 'out', missing: [{ quantity: 1 }], unexpected: [{ epc: 'CAFE' }] }]);
});

it('opens and closes on a watched pin, which may be low during a pass', async () => {
  const { send, payloads, status } = await load(nodes({ trigger: 'signal', invert: true }), simulator);
  const level = async (payload, text) => {
    send({ action: 'input', pin: 1, payload }, 'sim');
    await expect.poll(() => status('g').text).toBe(text);
  };
  await expect.poll(() => status('i').text).toBe('status.rate');
  await level(true, 'on');
  await level(false, 'off');
  send({ action: 'add', epc: EPC }, 'sim');
  await expect.poll(() => helper.getNode('r').reader.stats.reads).toBeGreaterThan(0);
  await level(true, 'on');
  await expect.poll(payloads).toMatchObject([{ closedBy: 'signal', tags: [{ epc: EPC }] }]);
});

it('warns once when it is given more tags than it holds', async () => {
  const { send, logged } = await load([{ type: 'caen-portal', trigger: 'signal' }], simulator);
  send({ payload: Array.from({ length: 200_005 }, (_, i) => ({ epc: String(i).padStart(6, '0') })) });
  await expect.poll(() => logged('WARN')).toEqual([expect.stringContaining('200000 tags')]);
});

/** Reads as another Node-RED would send them, in one message. */
const through = (epc, more) =>
  [0, 0, 0, 1, 1, 1].map((antenna, i) => ({ epc, reader: 'far', antenna, rssi: -50, time: 100 * i, ...more }));

it('names the pass, fills its topic, and says what is missing and what it left out', async () => {
  const portal = { type: 'caen-portal', name: 'Door <3>', outer: '0', inner: '1', trigger: 'signal' };
  const { send, side, status } = await load(
    [{ ...portal, topic: 'rfid/{{portal}}/{{direction}}', expected: '80614141123458;4', wires: [[], ['side']] }],
    simulator,
  );
  send({ payload: true });
  await sleep(600);
  send({ payload: [{ epc: 'CAFE', antenna: '0', rssi: '-74.5' }, ...through(EPC)] });
  send({ payload: false });
  await expect
    .poll(() => side)
    .toMatchObject([{ topic: 'rfid/Door <3>/in', payload: { portal: 'Door <3>', interrupted: false } }]);
  expect(side[0].payload).toMatchObject({
    id: expect.stringMatching(/^[\da-f-]{36}$/),
    ignored: [{ epc: 'CAFE', reason: 'weak' }],
  });
  hasReleasedFields('ignored tag', side[0].payload.ignored[0]);
  await expect.poll(status).toMatchObject({ fill: 'red', text: 'status.missing' });
});

it('keeps the list that a message gave through a restart, until it is cleared', async () => {
  lastingStore();
  const portal = [{ type: 'caen-portal', quietTime: 50, wires: [['out'], ['side']] }];
  (await load(portal, simulator)).send({ action: 'expect', payload: [EPC, OTHER] });
  await sleep(50);
  await shutDown();
  const second = await load(portal, simulator);
  await sleep(200);
  second.send({ payload: through(EPC) });
  await expect.poll(() => second.payloads(second.side)).toMatchObject([{ missing: [{ epc: OTHER }] }]);
  second.send({ expected: null });
  await sleep(50);
  await shutDown();
  const third = await load(portal, simulator);
  await sleep(200);
  third.send({ payload: through(EPC) });
  await expect.poll(third.payloads).toMatchObject([{ count: 1 }]);
});

it('warns of a side whose antenna the source does not have', async () => {
  const { logged } = await flow(nodes().slice(1), { simulator: { model: 'proton' } });
  await expect.poll(() => logged('WARN')).toEqual([expect.stringMatching(/antenna 1.*has 0\./)]);
});

describe('an outage', () => {
  /** Its `carry` blocks the barrier, and stands a tag at one antenna and then at the other. */
  async function door(portal) {
    const site = await flow(nodes(portal).slice(1), { reader: { antennas0: '0, 1', timeout: 1500 } });
    const { sim, status, out, side } = site;
    sim.field.remove();
    await expect.poll(() => status('i').text).toBe('status.rate');
    await sleep(500);
    async function carry(epc) {
      sim.field.remove();
      sim.setInput(1, true);
      for (const antenna of [0, 1]) {
        sim.field.add({ epc }, [antenna], -50);
        await sleep(700);
      }
    }
    const leave = () => [sim.field.remove(), sim.setInput(1, false)];
    const passes = () =>
      [...out, ...side].map(({ payload }) => [payload.tags.map(({ epc }) => epc).join(), payload.interrupted]);
    return { ...site, carry, leave, passes };
  }

  it.each(['read', 'signal'])('parts two loads and marks both, by %s', async (trigger) => {
    const { sim, carry, leave, passes, status, out } = await door({ trigger, expected: '80614141123458;1' });
    await carry(EPC);
    sim.dropLink(500);
    sim.field.remove();
    await expect.poll(() => status().text).toBe('reader not listening');
    await expect.poll(() => sim.streaming).toBe(true);
    await carry(OTHER);
    leave();
    await expect.poll(passes).toEqual([
      [EPC, true],
      [OTHER, true],
    ]);
    expect(out).toEqual([]);
    await sleep(1500);
    await carry(EPC);
    leave();
    await expect.poll(() => out).toMatchObject([{ payload: { complete: true, interrupted: false } }]);
    expect(passes()).toHaveLength(3);
  });

  it('is found when the cable is pulled, which looks like the end of the load', async () => {
    const { sim, carry, passes } = await door({});
    await carry(EPC);
    sim.faults.unplugged = true;
    await expect.poll(passes).toEqual([[EPC, true]]);
  });

  it('marks a signal that came while the reader had never been heard from', async () => {
    const { send, payloads } = await flow([nodes()[1], nodes({ trigger: 'signal' })[3]], {
      prepare: (sim) => sim.dropLink(60_000),
    });
    for (const payload of [true, false]) send({ payload });
    await expect.poll(payloads).toMatchObject([{ count: 0, interrupted: true }]);
  });

  it('is not seen in an inventory that the barrier starts and stops', async () => {
    const { sim, payloads, log } = await flow(
      [
        { ...nodes()[1], autoStart: false },
        { ...nodes()[2], wires: [['i', 'n']] },
        nodes({ trigger: 'signal', outer: '', inner: '' })[3],
      ],
      { reader: { antennas0: '0' } },
    );
    await sleep(500);
    sim.setInput(1, true);
    await expect.poll(() => log.reads.length).toBeGreaterThan(100);
    sim.setInput(1, false);
    await expect.poll(payloads).toMatchObject([{ count: 1, interrupted: false }]);
  });

  it('is not seen in rounds that a timer starts', async () => {
    const { send, ask, out } = await flow([
      { id: 'i', type: 'caen-inventory', output: 'list', wires: [['n', 'out']] },
      nodes({ trigger: 'signal', outer: '', inner: '' })[3],
    ]);
    send({ payload: true });
    await ask({}, 'i');
    send({ payload: false });
    await expect.poll(() => out[1]?.payload).toMatchObject({ count: 1, interrupted: false });
  });

  it('is what a deploy makes of an open pass', async () => {
    const { carry, port, payloads } = await door({});
    await carry(EPC);
    const changed = flowOf(nodes({ name: 'New' }).slice(1), {
      host: '127.0.0.1',
      port: String(port),
      antennas0: '0, 1',
      timeout: 1500,
    });
    await helper.setFlows(changed, 'nodes');
    await expect.poll(payloads).toMatchObject([{ count: 1, interrupted: true, closedBy: 'outage' }]);
  });
});
