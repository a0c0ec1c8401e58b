// Requests against those that CAEN's SDK sent, and values against those of the makers' own programs.
// The replies are the recorded ones: the simulator only finds the tag.
import { describe, expect, it } from 'vitest';
import { encodeRequest } from '../../src/protocol/codec';
import { calibrationOf, em4325Temperature, magnusTemperature } from '../../src/reader/sensors/battery-free';
import { Contact } from '../../src/reader/sensors/contact';
import { valueOf } from '../../src/reader/sensors/logger-state';
import { Mailbox } from '../../src/reader/sensors/mailbox';
import { MODELS } from '../../src/reader/sensors/models';
import { EPC, failure, OTHER, readerFor, simulated } from '../support/rig.mjs';
import { bytes, hex, linesOf } from '../support/vectors.mjs';

const LINES = linesOf(new URL('../fixtures/sensors.jsonl', import.meta.url));
const named = (start) => LINES.filter(({ name }) => name.startsWith(start));
const withoutId = (request) => request.slice(0, 4) + request.slice(8);

/** Commands for which `isScripted` holds get the replies of `steps` in turn. `asked` collects their bytes. */
async function scripted(spec, steps, isScripted) {
  const { sim, port } = await simulated();
  const tag = sim.field.add(spec);
  const asked = [];
  sim.faults.each = (request) => {
    if (!isScripted(request)) return undefined;
    const step = steps[asked.length] ?? steps.at(-1);
    asked.push(withoutId(hex(encodeRequest(request, 0))));
    return { reply: (own) => Buffer.concat([own.subarray(0, 4), bytes(step.reply).subarray(4)]) };
  };
  const { reader } = readerFor({ host: '127.0.0.1', port });
  await reader.connect();
  return { reader, tag, asked, wanted: steps.map(({ request }) => withoutId(request)) };
}

const isCustom = ({ name }) => name === 'CustomCommand_EPC_C1G2';

it.each([
  [
    'magnus-s3',
    [named('MAGNUSS3_ReadT')[0], named('MAGNUSS3_ReadS')[0]],
    { temperature: 23.053, sensorCode: 0x87, onChipRssi: 22, channel: 3, flags: ['powerTooHigh'] },
  ],
  ['magnus-s2', named('MAGNUSS2'), { sensorCode: 0x11, onChipRssi: 15, channel: 2, flags: [] }],
  ['em4325', [named('EM4325')[0]], { temperature: 22.25, alarms: [], flags: [] }],
])('measures a %s with the bytes of the SDK', async (sensor, steps, values) => {
  const { reader, asked, wanted } = await scripted({ epc: EPC, sensor }, steps, isCustom);
  expect(await reader.sensor({ epc: EPC })).toMatchObject({ model: sensor, ...values });
  expect(asked).toEqual(wanted);
});

describe('the mailbox', () => {
  // Before its first exchange a Mailbox reads the first 128 bytes, which the recorded program does not.
  const isStep = ({ name, values }) =>
    /^(Read|Write)TagData/.test(name) && !(values.address === 0 && values.length === 128);
  const cases = [...named('qLog.ReadRegisters'), ...named('qLog.WriteRegisters')];
  it.each(cases)('$name at $args.register', async ({ args, steps, returned, threw, error }) => {
    const { reader, tag, asked, wanted } = await scripted({ epc: OTHER, sensor: 'rt0013' }, steps, isStep);
    tag.banks[3].write('00120000000100AC', 'hex');
    const mailbox = new Mailbox(new Contact(reader, { source: 'Source_0', epc: OTHER }, { patience: 0 }));
    const work = args.data ? mailbox.write(args.register, bytes(args.data)) : mailbox.read(args.register, args.count);
    if (threw || error) expect((await failure(work)).code).toBe(error ? 'TAG_NOT_PRESENT' : 'SENSOR_ERROR');
    else expect(await work.then((data) => (data ? hex(data) : null))).toBe(returned);
    // That program looks for the answer once, and a Mailbox until the time is up.
    const looksAgain = threw === 'Tag reply time out' ? Array(asked.length - wanted.length).fill(wanted.at(-1)) : [];
    expect(asked).toEqual([...wanted, ...looksAgain]);
  });
});

it("gives the composed RT0013's state and its whole log", async () => {
  const [[{ returned }], [{ registers, logs, composed }]] = [named('qLog.Status'), named('qLog.Download')];
  const { reader, tag } = await scripted({ epc: OTHER, sensor: 'rt0013' }, [], () => false);
  for (const [first, words] of [[0, registers], ...Object.entries(logs)]) {
    tag.logbook.words.set(
      words.match(/..../g).map((word) => parseInt(word, 16)),
      Number(first),
    );
  }
  const state = {
    temperature: returned.temperature,
    humidity: returned.humidity,
    sampleCount: returned.temperatureSamples,
    humiditySampleCount: returned.humiditySamples,
    interval: returned.interval * 1000,
    started: returned.started * 1000,
    battery: 3,
    alarms: ['temperature'],
    logging: false,
  };
  expect(await reader.sensor({ epc: OTHER, model: 'rt0013' })).toMatchObject({ ...state, flags: ['stale'] });
  const log = await reader.sensor({ epc: OTHER, model: 'rt0013', operation: 'download' });
  expect(log).toMatchObject({ ...state, flags: [] });
  expect(log.samples).toEqual([
    ...composed.temperature.map(({ value }, i) => ({ time: state.started + i * state.interval, temperature: value })),
    ...composed.humidity.map(({ value, time }) => ({ time: time * 1000, humidity: value })),
  ]);
});

const DECODERS = {
  'decode.qLogTemperature': ({ word }) => valueOf(parseInt(word, 16), MODELS.rt0013.quantities[0]).value,
  'decode.EM4325Temperature': ({ word }) => em4325Temperature(parseInt(word, 16)),
  'decode.MagnusS3Temperature'({ calibration, code }) {
    const points = calibrationOf(bytes(calibration));
    return points ? magnusTemperature(points, parseInt(code, 16)) : null;
  },
};

it.each(named('decode.'))('$name of $args is $returned', ({ name, args, returned }) => {
  expect(DECODERS[name](args)).toBe(returned);
});
