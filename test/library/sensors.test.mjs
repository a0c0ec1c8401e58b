import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { Contact } from '../../src/reader/sensors/contact';
import { codeOf, EPC, failure, NO_REPLY, OTHER, rig } from '../support/rig.mjs';
import { hex } from '../support/vectors.mjs';

const isTrigger = ({ name, values }) => name === 'ReadTagData_EPC_C1G2' && values.bank === 1 && values.address === 62;
const [CONTROL, STATUS, LOG] = [0x0a, 0x51, 0x8a];
const LONG = { timeout: 15_000 };

// A simulated logger answers at once here, so the waits for a real one are cut short.
const { pause } = Contact.prototype;
beforeEach(() => {
  const spy = vi.spyOn(Contact.prototype, 'pause').mockImplementation(function (ms) {
    return pause.call(this, Math.min(ms, 20));
  });
  return () => spy.mockRestore();
});

/** The tag with the EPC `OTHER` is the sensor, and the one with `EPC` an ordinary label. */
async function withSensor(sensor, spec, simulator) {
  const all = await rig({ timeout: 1000 }, simulator);
  const tag = all.sim.field.add({ epc: OTHER, sensor, ...spec });
  tag.answerTime = 0;
  const model = sensor.startsWith('rt') ? sensor : undefined;
  const run = (operation, options) => all.reader.sensor({ epc: OTHER, model, operation, ...options });
  const writes = () => all.sent('WriteTagData_EPC_C1G2');
  /** How often the logger was given a value for its control register. */
  const controls = [];
  const write = tag.logbook?.write.bind(tag.logbook);
  if (write)
    tag.logbook.write = (first, values) => (first === CONTROL && controls.push(values[0]), write(first, values));
  return {
    ...all,
    label: all.tag,
    tag,
    run,
    writes,
    controls,
    exchanges: () => all.log.commands.filter(isTrigger).length,
  };
}

const heldBy = ({ logbook }, count) =>
  [...logbook.words.subarray(LOG, LOG + count)].map((word) => ((word << 19) >> 19) / 32);
const temperatures = ({ samples }) => samples.flatMap(({ temperature }) => temperature ?? []);

describe('chips without a battery', () => {
  it.each(['generic', 'proton', 'ion', 'a528'])('are told by their TID on the model %s', async (model) => {
    const { run, sim, reader, writes } = await withSensor('em4325', { temperature: -18.5, drift: 0 }, { model });
    sim.field.add({ epc: 'CAFE', sensor: 'magnus-s3', temperature: -5, drift: 0 });
    expect(await run()).toMatchObject({ model: 'em4325', temperature: -18.5, flags: [] });
    expect((await reader.sensor({ epc: 'CAFE' })).temperature).toBeCloseTo(-5, 0);
    expect(await failure(reader.sensor({ epc: EPC }))).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/Monza R6/),
    });
    expect(writes()).toEqual([]);
  });

  it('never take a label for the model that was named, nor try a logger by themselves', async () => {
    const { run, writes, sent } = await withSensor('rt0012');
    expect(await codeOf(run('measure', { epc: EPC, model: 'em4325' }))).toBe('SENSOR_ERROR');
    expect(await codeOf(run('measure', { model: 'auto' }))).toBe('SENSOR_ERROR');
    expect(await codeOf(run('download', { model: 'auto' }))).toBe('INVALID_INPUT');
    expect([writes(), sent('CustomCommand_EPC_C1G2')]).toEqual([[], []]);
  });

  it('refuse a damaged calibration, and an answer in the other byte order', async () => {
    const { run, tag } = await withSensor('magnus-s3');
    tag.banks[3][20] ^= 1;
    expect(await failure(run())).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/fails its check/),
    });
    tag.banks[3][20] ^= 1;
    const own = tag.customCommand.bind(tag);
    tag.customCommand = (request) => hex(Buffer.from(own(request), 'hex').swap16());
    expect(await failure(run())).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/not the one on the tag/),
    });
  });

  it('flag what is outside the limits, and give the alarms', async () => {
    const { run, tag, sim } = await withSensor('magnus-s3', { temperature: 200 });
    tag.onChipRssi = 4;
    expect((await run()).flags).toEqual(['powerTooLow', 'outOfRange']);
    sim.field.add({ epc: 'CAFE', sensor: 'em4325', temperature: 99 }).alarms = 0xa000;
    expect(await run('measure', { epc: 'CAFE' })).toMatchObject({
      temperature: null,
      alarms: ['lowBattery', 'tooWarm'],
      flags: ['noValue'],
    });
  });

  it('give the sensor code on a reader that lacks the commands', async () => {
    const { run } = await withSensor('magnus-s3', {}, { habits: { lacks: ['CustomCommand_EPC_C1G2'] } });
    expect(await run()).toMatchObject({ sensorCode: 135, temperature: null, flags: ['powerUnknown', 'noValue'] });
  });
});

describe('a download', () => {
  // The least is one exchange for the settings and one for each 200 registers, or two reads and one for each 64.
  it.each([
    ['rt0005', 3958, 2 + 62],
    ['rt0012', 3958, 1 + 20],
    ['rt0013', 2048, 1 + 2 * 11],
  ])('of a full %s needs at most 1.1 times the least exchanges', async (model, count, least) => {
    const { run, tag, exchanges, sent, listen } = await withSensor(model, { samples: 5000, temperature: 0 });
    const { reads } = listen();
    const progress = [];
    const log = await run('download', { onProgress: ({ share }) => progress.push([share, reads.length]) });
    expect(temperatures(log)).toEqual(heldBy(tag, count));
    expect(log).toMatchObject({ flags: [], sampleCount: count, alarms: expect.arrayContaining(['logFull']) });
    expect(log.samples[count - 1].time - log.started).toBe((count - 1) * 10_000);
    const used =
      model === 'rt0005' ? sent('ReadTagData_EPC_C1G2').filter(({ bank }) => bank === 3).length : exchanges();
    expect(used).toBeGreaterThanOrEqual(least);
    expect(used).toBeLessThanOrEqual(1.1 * least);
    if (model === 'rt0005') return;
    expect(progress.at(-1)[0]).toBeGreaterThan(0.9);
    expect(progress.at(-1)[1], 'the stream has run meanwhile').toBeGreaterThan(progress[1][1]);
  });

  it.each([
    ['is away', (sim, tag) => (sim.field.remove(OTHER), setTimeout(() => sim.field.add(tag), 600))],
    ['loses its reader', (sim) => sim.dropLink(300)],
  ])('goes on where it stopped after the tag %s', async (_, disturb) => {
    const { run, sim, tag, writes } = await withSensor('rt0012', { samples: 500 });
    let isDone = false;
    const onProgress = ({ share }) => share > 0.5 && !isDone && (isDone = true) && disturb(sim, tag);
    const log = await run('download', { onProgress });
    expect(isDone).toBe(true);
    expect(temperatures(log)).toEqual(heldBy(tag, log.sampleCount));
    expect(writes().filter(({ data }) => data.slice(2, 8) === '12008A')).toHaveLength(1);
  });

  it('lets a pulse begin and end between its pieces', async () => {
    const { run, reader, log } = await withSensor('rt0012', { samples: 2000 });
    let pulse;
    await run('download', { onProgress: ({ share }) => share > 0 && (pulse ??= reader.gpio.pulse(2, 20)) });
    const letters = log.commands.map((request) => (isTrigger(request) ? 'T' : request.name === 'SetIO' ? 'P' : ''));
    expect(letters.join('')).toMatch(/^T+PT*PT+$/);
  });

  it('goes on at the next message, but not with the log of an earlier run', async () => {
    const { run, sim, tag, writes } = await withSensor('rt0012', { samples: 300 });
    const leave = { patience: 0, onProgress: ({ share }) => share > 0.5 && sim.field.remove(OTHER) };
    const fromStart = () => writes().filter(({ data }) => data.slice(2, 8) === '12008A').length;
    expect(await codeOf(run('download', leave))).toBe('TAG_NOT_PRESENT');
    sim.field.add(tag);
    const log = await run('download');
    expect([temperatures(log), fromStart()]).toEqual([heldBy(tag, log.sampleCount), 1]);
    await failure(run('download', leave));
    tag.logbook.words[0x0c] ^= 1;
    sim.field.add(tag);
    await run('download');
    expect(fromStart()).toBe(3);
  });

  it('asks for less where the logger refuses 200 registers, and notices one that garbles them', async () => {
    const { run, tag } = await withSensor('rt0012', { samples: 230 });
    tag.mostRegisters = 100;
    const log = await run('download');
    expect(temperatures(log)).toEqual(heldBy(tag, log.sampleCount));
    tag.mostRegisters = 200;
    const read = tag.logbook.read.bind(tag.logbook);
    tag.logbook.read = (first, count) => read(first, count).fill(0, 100);
    expect(await failure(run('download'))).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/different values/),
    });
  });

  it.each([
    [
      'bins that store unlike things',
      { 0x10: 3, 0x11: 3, 0x12: 2 },
      { flags: ['mixedLog'], samples: [], raw: { temperature: expect.any(String) } },
    ],
    [
      'bins with unlike intervals',
      { 0x10: 3, 0x11: 3, 0x24: 60 },
      { flags: ['noTimes'], samples: [{ time: null }, { time: null }] },
    ],
    ['a word that is no value', { [LOG]: 0xffff }, { flags: ['noValue'], samples: [{ temperature: null }, {}] }],
    ['a value beyond the range', { [LOG]: 0x0a00 }, { flags: ['outOfRange'], samples: [{ temperature: 80 }, {}] }],
    ['a start delay', { [CONTROL]: 8, 0x0b: 60 }, { flags: ['doubtfulTimes'] }],
    ['a start time in the disputed place', { 0x69: 0x69bd }, { flags: ['doubtfulTimes'] }],
    ['more samples than fit', { 0x67: 0xffff }, { flags: expect.arrayContaining(['countTooHigh']) }],
  ])('flags %s', async (_, words, result) => {
    const { run, tag } = await withSensor('rt0005', { samples: 2 });
    tag.logbook.catchUp();
    Object.assign(tag.logbook.words, { [CONTROL]: 0, [STATUS]: 3 }, words);
    expect(await run('download')).toMatchObject(result);
  });
});

describe('the mailbox', () => {
  it.each([
    ['holds data', { user: '4C4F542D37', userSize: 256 }, 0],
    ['has the usual 64 bytes', { userSize: 64 }, 0],
    ['is large and blank', { userSize: 256 }, 2],
    ['is large and blank, with a long EPC bank', { userSize: 256, epcSize: 62 }, 2],
  ])('leaves a label that %s as it was', async (_, spec, count) => {
    const { run, sim, writes } = await withSensor('rt0012');
    const label = sim.field.add({ epc: 'CAFE', ...spec });
    const before = hex(label.banks[3]);
    expect(await codeOf(run('download', { epc: 'CAFE' }))).toBe('SENSOR_ERROR');
    expect([hex(label.banks[3]), writes().length]).toEqual([before, count]);
  });

  it.each(['generic', 'proton'])('never reaches a twin that comes in mid-download, on the model %s', async (model) => {
    const { run, sim, tag, writes } = await withSensor('rt0012', { samples: 250 }, { model });
    let twin;
    const onProgress = ({ share }) =>
      share > 0 && (twin ??= sim.field.add({ epc: OTHER, tid: 'E28011602000000000000001' }, [0], -40));
    const outcome = await run('download', { onProgress, patience: 0 }).then(temperatures, ({ code }) => code);
    expect(outcome).toEqual(model === 'proton' ? 'MULTIPLE_TAGS' : heldBy(tag, outcome.length));
    expect(hex(twin.banks[3])).toMatch(/^0+$/);
    const count = writes().length;
    expect(await codeOf(run())).toBe('MULTIPLE_TAGS');
    expect(writes()).toHaveLength(count);
  });

  it('takes operations on one tag in turn, and only so many', async () => {
    const { run, log, tag } = await withSensor('rt0012', { samples: 5, drift: 0 });
    const results = await Promise.all([run(), run('download', { tid: tag.tid }), run()]);
    expect(results.map(({ temperature }) => temperature)).toEqual([4, 4, 4]);
    const letter = (request) =>
      isTrigger(request) ? 'T' : /^Write/.test(request.name) ? 'W' : request.values.address === 8 ? 'D' : '';
    expect(log.commands.map(letter).join('')).toBe('WTD'.repeat(5));
    const stopping = new AbortController();
    const flood = Array.from({ length: 30 }, () => codeOf(run('download', { signal: stopping.signal })));
    expect(await flood.at(-1)).toBe('QUEUE_FULL');
    stopping.abort();
    expect(new Set(await Promise.all(flood.slice(0, 21)))).toEqual(new Set(['NOT_CONNECTED']));
  });

  it('does not take the late answer of an exchange that was cut short for its own', async () => {
    const { run, tag, exchanges } = await withSensor('rt0012', { samples: 150, drift: 0 });
    const stopping = new AbortController();
    const onProgress = ({ share }) => share > 0 && (tag.answerTime = 1200);
    const cut = failure(run('download', { signal: stopping.signal, onProgress }));
    await expect.poll(exchanges, { ...LONG, interval: 5 }).toBe(3);
    stopping.abort();
    await cut;
    tag.answerTime = 50;
    expect(await run()).toMatchObject({ temperature: 4, battery: 3, interval: 10_000, flags: [] });
  });
});

describe.each(['rt0005', 'rt0012'])('changing an %s', (model) => {
  it('starts, stops and resets it, and refuses what would lose a log', async () => {
    const { run, controls, log } = await withSensor(model, { samples: 0, drift: 0 });
    const allowed = { allowIrreversible: true };
    expect(await run()).toMatchObject({ temperature: null, logging: false, flags: ['noValue'] });
    const started = await run('start', { interval: 60_000 });
    expect(started).toMatchObject({ logging: true, interval: 60_000, sampleCount: 1, temperature: 4 });
    expect(Math.abs(started.started - Date.now())).toBeLessThan(30_000);
    expect(await failure(run('start'))).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/logging already/),
    });
    const sent = log.commands.length;
    expect([await codeOf(run('stop')), await codeOf(run('reset'))]).toEqual(['NOT_ALLOWED', 'NOT_ALLOWED']);
    expect(await codeOf(run('start', { interval: 1500 }))).toBe('INVALID_INPUT');
    expect(log.commands).toHaveLength(sent);
    expect(await run('stop', allowed)).toMatchObject({ logging: false, flags: ['stale'] });
    expect(await failure(run('start'))).toMatchObject({
      code: 'SENSOR_ERROR',
      message: expect.stringMatching(/still holds a log/),
    });
    expect(await run('reset', allowed)).toMatchObject({ sampleCount: 0 });
    expect(controls).toEqual([4, 0, 1]);
  });

  it('does not report a start that only the control register shows', async () => {
    const { run, tag } = await withSensor(model, { samples: 0 });
    tag.logbook.catchUp = () => undefined;
    tag.logbook.write = (first, values) => (tag.logbook.words.set(values, first), true);
    expect(await codeOf(run('start', { patience: 100 }))).toBe('VERIFY_FAILED');
  });

  it('sends a reset once, though its answer is lost with the link', async () => {
    const { run, sim, tag, controls } = await withSensor(model);
    const isReset = (request) =>
      model === 'rt0005'
        ? /^Write/.test(request.name) && request.values.address === CONTROL * 2
        : isTrigger(request) && tag.banks[3][1] === 0x13;
    sim.faults.each = (request) => (isReset(request) ? { ...NO_REPLY, close: true } : undefined);
    expect(await run('reset', { allowIrreversible: true })).toMatchObject({ sampleCount: 0 });
    expect(controls).toEqual([1]);
  });

  it('does not say that nothing was sent when it is stopped between its settings', async () => {
    const { run, tag, controls } = await withSensor(model, { samples: 0 });
    const stopping = new AbortController();
    const { write } = tag.logbook;
    tag.logbook.write = (first, values) => (stopping.abort(), write(first, values));
    const { message, details } = await failure(run('start', { signal: stopping.signal }));
    expect(message).toMatch(/Only a setting may have changed/);
    expect(message).not.toMatch(/nothing was sent/);
    expect([details.bytesWritten, controls]).toEqual([0, []]);
  });

  it('says that the outcome is unknown when it is stopped after the change', async () => {
    const { run, tag, controls } = await withSensor(model);
    tag.logbook.resetTime = 60_000;
    const stopping = new AbortController();
    const code = codeOf(run('reset', { allowIrreversible: true, signal: stopping.signal }));
    await expect.poll(() => controls.length, LONG).toBe(1);
    stopping.abort();
    expect(await code).toBe('OUTCOME_UNKNOWN');
    await sleep(200);
    expect(controls).toEqual([1]);
  });
});

describe('a logger of another model than the node names', () => {
  it('gives no temperature from its mailbox, as if that were the registers of an RT0005', async () => {
    const { run, tag } = await withSensor('rt0012');
    tag.banks[3].fill('0080', 8, undefined, 'hex');
    expect(await codeOf(run('measure', { model: 'rt0005' }))).toBe('SENSOR_ERROR');
  });

  it.each([
    ['rt0013', 'rt0012', ['measure', 'download', 'start', 'stop', 'reset']],
    ['rt0012', 'rt0013', ['measure', 'download']],
  ])('is not taken for empty, nor changed: an %s as an %s', async (sensor, model, operations) => {
    const { run, writes } = await withSensor(sensor);
    for (const operation of operations) {
      expect(await failure(run(operation, { model, allowIrreversible: true, patience: 0 }))).toMatchObject({
        code: 'SENSOR_ERROR',
        message: expect.stringContaining(sensor.toUpperCase()),
      });
    }
    expect(writes().filter(({ address, data }) => address === 0 && data.slice(2, 4) === '13')).toEqual([]);
  });
});

describe('an RT0012 that notes its start where the other loggers do', () => {
  it('has started, though its first sample is still to come', async () => {
    const { run, tag } = await withSensor('rt0012', { samples: 0 });
    tag.logbook.catchUp = () => undefined;
    expect(await run('start', { patience: 100 })).toMatchObject({ logging: true, sampleCount: 0, temperature: null });
  });

  it('has doubtful times if its clock was set long before that', async () => {
    const { run, tag } = await withSensor('rt0012', { samples: 2 });
    tag.logbook.words[0x0d]--;
    expect((await run('download')).flags).toEqual(['doubtfulTimes']);
  });
});

it('does not start a large label as an RT0005', async () => {
  const { run, writes } = await withSensor('rt0005');
  expect(await codeOf(run('start', { epc: EPC }))).toBe('SENSOR_ERROR');
  expect(writes()).toEqual([]);
});

it.each(['start', 'stop', 'reset'])('refuses to %s an RT0013, and says why', async (operation) => {
  const { run, writes } = await withSensor('rt0013');
  expect(await failure(run(operation, { allowIrreversible: true }))).toMatchObject({
    code: 'UNSUPPORTED',
    message: expect.stringMatching(/dispute/),
  });
  expect(writes()).toEqual([]);
});
