import { expect, it } from 'vitest';
import { hasReleasedFields } from '../support/contract.mjs';
import { flow, helper, load } from '../support/flow.mjs';
import { OTHER } from '../support/rig.mjs';

const SIMULATOR = { reader: { transport: 'simulator', simTags: 0 } };
const LONG = { timeout: 15_000 };

it('measures each sensor that arrives, and makes a sensor report of it', async () => {
  const { ask, out, side, caught, status } = await load(
    [
      { id: 'place', type: 'caen-simulator', action: 'add', sensor: 'em4325', temperature: '-18', wires: [['side']] },
      { id: 'arrivals', type: 'caen-inventory', mode: 'continuous', output: 'presence', tid: true, wires: [['n']] },
      { type: 'caen-sensor', wires: [['side', 'epcis']] },
      { id: 'epcis', type: 'caen-epcis', readPoint: '9521141000014', wires: [['out'], ['caught']] },
    ],
    SIMULATOR,
  );
  helper.getNode('place').receive({ payload: OTHER });
  await expect.poll(() => out.length).toBe(1);
  const measured = side.at(-1);
  hasReleasedFields('measurement', measured);
  expect(Math.abs(measured.payload.temperature + 18)).toBeLessThanOrEqual(1.5);
  expect(out[0].payload).toMatchObject({
    bizStep: 'sensor_reporting',
    sensorElementList: [{ sensorReport: [{ type: 'Temperature', uom: 'CEL', value: measured.payload.temperature }] }],
  });
  await expect.poll(() => status().text).toMatch(/^-1\d\.\d °C at …00001A86$|status.measure/);
  expect([out.length, caught]).toEqual([1, []]);
  expect((await ask({ epc: 'CAFE' })).error.code).toBe('TAG_NOT_PRESENT');
});

it('reports a log, and holds back one whose times are unknown', async () => {
  let tag;
  const { send, out, side, caught, statuses } = await flow(
    [
      { type: 'caen-sensor', model: 'rt0013', operation: '', wires: [['epcis', 'side']] },
      { id: 'epcis', type: 'caen-epcis', readPoint: '9521141000014', wires: [['out'], ['caught']] },
    ],
    { prepare: (sim) => (tag = sim.field.add({ epc: OTHER, sensor: 'rt0013', samples: 20 })) },
  );
  send({ epc: OTHER, operation: 'download' });
  await expect.poll(() => out.length, LONG).toBe(1);
  hasReleasedFields('log', side[0]);
  expect(out[0].payload.sensorElementList).toHaveLength(side[0].payload.samples.length);
  expect(statuses().some(({ fill }) => fill === 'blue')).toBe(true);
  tag.logbook.words[0x23] = 0;
  send({ epc: OTHER, operation: 'download' });
  await expect.poll(() => caught.length, LONG).toBe(1);
  expect(caught[0].epcis).toMatchObject({ reason: 'doubtful' });
});

it('lets no message allow a reset', async () => {
  const { ask, sent } = await flow([{ type: 'caen-sensor', model: 'rt0005', operation: 'reset' }]);
  expect((await ask({ epc: OTHER, allowIrreversible: true })).error.code).toBe('NOT_ALLOWED');
  expect(sent('WriteTagData_EPC_C1G2')).toEqual([]);
});

it.each([
  ['the node', ['n']],
  ['the reader too', ['r', 'n']],
])('puts back what it wrote to a tag that is no logger, when a deploy stops %s', async (_, ids) => {
  let label;
  const { send, sent } = await flow([{ type: 'caen-sensor', model: 'rt0012' }], {
    prepare: (sim) => (label = sim.field.add({ epc: OTHER, userSize: 256, epcSize: 62 })),
  });
  send({ epc: OTHER });
  await expect.poll(() => sent('WriteTagData_EPC_C1G2').length, { interval: 5 }).toBeGreaterThan(0);
  await Promise.all(ids.map((id) => helper.getNode(id).close()));
  expect(label.banks[3].toString('hex')).toMatch(/^0+$/);
});
