import { describe, expect, it } from 'vitest';
import { radioInputs } from '../../src/reader/radio-settings';
import { codeOf, failure, rig } from '../support/rig.mjs';
import { sleep } from '../support/scratch.mjs';

describe('antennaPower', () => {
  it.each(['0=500, 2=200', 'Ant0: 500; Ant2: 200;', '500,,200', [500, null, 200], { 0: '500', 2: 200 }])(
    'takes %j',
    (value) => expect(radioInputs.antennaPower.parse(value)).toEqual({ 0: 500, 2: 200 }),
  );
  it.each(['4=500', '0=0', '0=500, 0=200', '0=500 1=200', '0=500, 200', '1,2,3,4,5', 'high', true, {}])(
    'refuses %j',
    (value) => expect(radioInputs.antennaPower.parse(value)).toBeUndefined(),
  );
});

describe('an idle reader that restarts under an open connection', () => {
  it.each([
    [{ power: 200 }, ({ power }) => power, 200],
    [{ antennaPower: '1=100' }, ({ antennaPower }) => antennaPower[1], 100],
    [{ antennas: { Source_0: [0, 1] } }, (device) => device.source('Source_0').antennas, [0, 1]],
    [{ session: 1 }, (device) => device.source('Source_2').config.session, 1],
    [{ dwellTime: 50 }, (device) => device.source('Source_0').config.dwellTime, 50],
    [{ outputs: '1, 3' }, ({ direction }) => direction, 0b1010],
  ])('gets %j back, even while pins are polled', async (settings, read, wanted) => {
    const { sim, reader, states } = await rig({ ...settings, heartbeat: 30 }, { model: 'proton' });
    let restored = 0;
    reader.on('ready', () => restored++).gpio.watch({ interval: 5, change() {} });
    expect(read(sim.device)).toEqual(wanted);
    sim.restart();
    await expect.poll(() => read(sim.device)).toEqual(wanted);
    await sleep(150);
    expect([restored, states]).toEqual([1, ['connecting', 'connected']]);
  });

  it('is not what a change by a command is taken for', async () => {
    const { sim, reader, sent } = await rig({ power: 200, heartbeat: 20 });
    await reader.command('SetPower', { milliwatts: 300 });
    const before = sent('GetPower').length;
    await expect.poll(() => sent('GetPower').length).toBeGreaterThan(before + 3);
    expect(sim.device.power).toBe(300);
  });
});

describe('a power below the least of the model', () => {
  it.each([
    ['proton', 14],
    ['lepton3', 5],
    ['generic', 10],
  ])('gives a %s its least, %i mW, at each connect', async (model, least) => {
    const { sim, reader, warnings } = await rig({ power: 2 }, { model });
    expect([sim.device.power, warnings]).toEqual([least, [expect.stringContaining(`its least, ${least} mW`)]]);
    sim.dropLink();
    await expect.poll(() => reader.stats.reconnects).toBe(1);
    expect(sim.device.power).toBe(least);
  });

  it('does so for one antenna', async () => {
    const { sim } = await rig({ antennaPower: { 1: 2 } });
    expect(sim.device.antennaPower).toEqual([500, 10, 500, 500]);
  });
});

describe('configure', () => {
  it('changes settings during a stream, and keeps them through a reconnect to a restarted reader', async () => {
    const { sim, reader, listen } = await rig({ power: 200, antennaPower: '1=50', q: 3 }, { model: 'proton' });
    listen();
    expect(await reader.sourceInfo('Source_0')).toMatchObject({ antennas: [0], session: 0 });
    const kept = await reader.configure({ power: '300', antennas: '0, 1', session: 'S1', outputs: [2] });
    expect(kept).toEqual({
      power: 300,
      antennaPower: { 1: 50 },
      antennas: { Source_0: [0, 1] },
      session: 1,
      q: 3,
      outputs: [2],
    });
    expect(await reader.sourceInfo('Source_0')).toMatchObject({ antennas: [0, 1], session: 1 });
    const settings = () => [sim.device.antennaPower, sim.device.source('Source_0').antennas, sim.device.direction];
    const wanted = [[300, 50, 300, 300], [0, 1], 0b100];
    expect(settings()).toEqual(wanted);
    sim.restart();
    sim.dropLink();
    await expect.poll(() => reader.stats.reconnects).toBe(1);
    expect(settings()).toEqual(wanted);
  });

  it('rejects a setting that the reader refuses, and does not keep it', async () => {
    const { reader, sim } = await rig({ power: 200 }, { model: 'a528' });
    expect((await failure(reader.configure({ power: 9000 }))).message).toMatch(/"power 9000 mW".*result 183/);
    expect(await codeOf(reader.configure({ antennas: [3] }))).toBe('BAD_READ_POINT');
    expect([reader.settings, sim.device.source('Source_0').antennas]).toEqual([{ power: 200 }, [0]]);
  });

  it.each([{ powre: 100 }, {}, { power: 100, q: 16 }, 'power', { antennas: { Source_9: [0] } }])(
    'sends nothing for %j',
    async (settings) => {
      const { reader } = await rig();
      const { commands } = reader.stats;
      expect([await codeOf(reader.configure(settings)), reader.stats.commands]).toEqual(['INVALID_INPUT', commands]);
    },
  );
});

it('tells what a source has after an outage, asks only once, and gives up at close', async () => {
  const { reader, sim, sent } = await rig({}, { model: 'lepton3' });
  sim.dropLink(100);
  await expect.poll(() => reader.state).toBe('disconnected');
  for (let i = 0; i < 2; i++) expect((await reader.sourceInfo('Source_0')).antennas).toEqual([0]);
  expect(sent('CheckReadPointInSource').filter(({ readPoint }) => readPoint === 'Ant0')).toHaveLength(1);
  const waiting = reader.sourceInfo('Source_1');
  await reader.close();
  expect([await waiting, await reader.sourceInfo('Source_0')]).toEqual([{}, {}]);
});

describe('settings that a job tries out', () => {
  const trial = { session: 0, antennas: [1] };
  const source = ({ device }) => [device.source('Source_0').config.session, device.source('Source_0').antennas];

  it.each([
    ['a failure', () => undefined],
    ['a lost link', (sim) => sim.dropLink()],
    ['a lost reply', (sim) => sim.faults.once('AddReadPointToSource', { ignore: true })],
  ])('are put back after %s', async (_, fault) => {
    const { reader, sim } = await rig(
      { timeout: 200 },
      {},
      (sim) => (sim.device.source('Source_0').config.session = 2),
    );
    const work = async (missed) => {
      expect([missed, source(sim)]).toEqual([[], [0, [1]]]);
      fault(sim);
      throw new Error('The work failed.');
    };
    expect((await failure(reader.exclusive((line) => line.trying('Source_0', trial, work)))).message).toContain(
      'The work failed.',
    );
    await reader.command('GetPower');
    expect(source(sim)).toEqual([2, [0, 1, 2, 3]]);
  });
});

describe('pins that are inputs after a reset, and idle high', () => {
  const ion = { model: 'ion' };

  it.each([true, false])('refuse a write of %s until they are outputs', async (level) => {
    const { reader } = await rig({}, ion);
    expect((await failure(reader.gpio.write(4, level))).message).toMatch(/not an output/);
    expect(await codeOf(reader.gpio.pulse(4, 50, level))).toBe('VERIFY_FAILED');
  });

  it('become outputs at the level that they had, or at the one that they rest at', async () => {
    const { reader, sim } = await rig({}, ion);
    reader.gpio.restAt(5, false);
    await reader.configure({ outputs: [4, 5] });
    expect([sim.device.direction, sim.device.outputs & 0b110000]).toEqual([0b110000, 0b010000]);
  });

  it('stay high when another is written, on a model whose GetIO hides the outputs', async () => {
    const { reader, sim } = await rig({ outputs: [4, 5] }, { ...ion, habits: { hidesOutputs: true } });
    await reader.gpio.write(5, false);
    expect(sim.device.outputs & 0b110000).toBe(0b010000);
  });

  it('are not switched on by the first write of a new Reader, where low is on and GetIO hides the outputs', async () => {
    const leftOff = ({ device }) => Object.assign(device, { direction: 0b110000, outputs: 0b110000 });
    const { reader, sim } = await rig({ outputs: [4, 5] }, { ...ion, habits: { hidesOutputs: true } }, leftOff);
    for (const pin of [4, 5]) reader.gpio.restAt(pin, true);
    await reader.gpio.write(5, false);
    expect(sim.device.outputs & 0b110000).toBe(0b010000);
    await reader.gpio.write(4, false);
    expect(sim.device.outputs & 0b110000).toBe(0);
  });

  it('keep a direction that was set at run time, when a write is the first to meet the restart', async () => {
    const { reader, sim } = await rig({ power: 200, heartbeat: 0 }, ion);
    await reader.gpio.setDirection(4, 'output');
    await reader.gpio.write(4, false);
    sim.restart();
    await reader.gpio.write(4, false);
    expect([sim.device.direction, await reader.gpio.read(4)]).toEqual([0b10000, false]);
    await expect.poll(() => sim.device.power).toBe(200);
  });
});
