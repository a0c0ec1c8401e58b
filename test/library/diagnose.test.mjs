import { expect, it } from 'vitest';
import { readJson } from '../../scripts/paths.mjs';
import { QUESTIONS, REASONS } from '../../src/reader/diagnose/findings';
import { MODEL_NAMES, MODELS } from '../../src/simulator/models';
import { EPC, OTHER, rig } from '../support/rig.mjs';

const answersOf = ({ findings }) =>
  Object.fromEntries(findings.map(({ id, answer, reason }) => [id, reason ?? answer]));
const said = (answers) => Object.fromEntries(Object.entries(answers).map(([id, yes]) => [id, yes ? 'yes' : 'no']));

/** All that a check must leave alone. A setting that was never made counts as 0. */
function stateOf({ device, field }) {
  const { power, antennaPower, direction, outputs, stored } = device;
  const sources = [0, 1, 2, 3].map((i) => device.source(`Source_${i}`));
  return structuredClone({
    device: { power, antennaPower, direction, outputs, stored },
    sources: sources.map(({ antennas, config }) => [antennas, Object.entries(config).filter(([, value]) => value)]),
    tags: field.tags.map(({ banks, locks, killed }) => [Buffer.concat(banks).toString('hex'), locks, killed]),
  });
}

it.each(MODEL_NAMES)('finds the habits of a %s, and leaves all as it was', async (model) => {
  const habits = MODELS[model];
  const antennas = { Source_0: habits.antennas > 1 ? [0, 1] : [0] };
  const { reader, sim, log } = await rig({ session: 2, antennas, outputs: [3] }, { model });
  sim.field.add({ epc: OTHER }, antennas.Source_0.slice(-1));
  const [before, sent] = [stateOf(sim), log.commands.length];
  const report = await reader.diagnose();
  expect(report).toMatchObject({ model: habits.name, complete: true, settings: { session: 2 } });
  expect(answersOf(report)).toMatchObject({
    ...said({
      tags: true,
      antennasGood: true,
      allAntennas: habits.antennas <= 2,
      pinsAreInputs: false,
      channels: habits.channels,
      rssiTenths: true,
      secondsFirst: true,
      pc: true,
      xpc: !habits.refusesXpc,
      phase: !habits.refusesPhase,
      frequency: !habits.refusesPhase,
      wholeTid: habits.tidLength === 12,
      tidLength: habits.cutsTid,
      framed: true,
      maskWithAll: !habits.needsSelected,
      maskWithSelected: true,
      selectedHides: habits.needsSelected,
      maskBank: !habits.refusesMaskBank,
      tagByMask: !habits.refusesTagMask,
      queryAck: true,
      blockLockId: true,
      resetSession: !habits.refusesResetSession,
      tagsSleep: habits.sessions,
      readCycle: true,
      sdkShape: true,
      idleAbort: true,
    }),
    dwells: habits.antennas === 1 ? 'needsTwoAntennas' : habits.dwells ? 'yes' : 'no',
  });
  expect(stateOf(sim)).toEqual(before);
  const others = log.commands.slice(sent).filter(({ name }) => !/^(Get|Check|Read|Query|Inventory)/.test(name));
  expect(new Set(others.map(({ name }) => name))).toEqual(new Set(['SetSourceConfig', 'ResetSession_EPC_C1G2']));
  expect(report.bytes.firstRound.join()).toMatch(new RegExp(`> 8001.*< 0001.*${EPC}`));
  // No tag has been read in the flow's own session.
  expect(await reader.inventory()).toHaveLength(2);
});

it.each([
  [{ habits: { refusesReadCycle: true } }, { readCycle: 'no', sdkShape: 'notTold' }],
  [{ shape: 'manual' }, { sdkShape: 'no' }],
  [{ habits: { rssiSteps: 1, tidMisses: 0.9 } }, { rssiTenths: 'no', everyTid: 'no' }],
  [{ habits: { harmedByAbort: true } }, { idleAbort: 'no', everyTid: 'yes', pinsHigh: 'no' }],
  [{ habits: { lacks: ['QueryAck_EPC_C1G2', 'GetLBTMode'] } }, { queryAck: 'no', queries: 'no' }],
  [{ model: 'ion' }, { pinsAreInputs: 'yes', pinsHigh: 'yes', allAntennas: 'no' }],
])('finds %j', async (simulator, answers) => {
  const { reader } = await rig({}, simulator);
  expect(answersOf(await reader.diagnose())).toMatchObject(answers);
  expect(await reader.inventory()).toHaveLength(1);
});

it.each([
  ['wrap', 'no'],
  ['open', 'yes'],
])('finds what a reply does with 1,000 tags (%s)', async (overflow, bigReply) => {
  const { reader } = await rig({}, { habits: { overflow } }, ({ field }) => {
    for (let i = 0; i < 1000; i++) field.add();
  });
  expect(answersOf(await reader.diagnose())).toMatchObject({ bigReply, wholeTid: 'yes', maskBank: 'yes' });
});

it('says in plain words what an empty field leaves open', async () => {
  const { reader, sim } = await rig();
  sim.field.remove();
  const report = await reader.diagnose();
  expect(answersOf(report)).toMatchObject({ tags: 'no', maskBank: 'needsTag', readCycle: 'yes' });
  expect(report.summary).toContain(
    'Can a mask name a bank? Not known: it needs a tag in front of an antenna of Source_0.',
  );
});

it.each([
  ['the link is lost', { close: true }],
  ['a command is refused', { result: 102 }],
  ['a reply is garbled', { reply: (bytes) => bytes.subarray(0, 12).fill(0xff, 2) }],
])('puts the settings back where %s midway', async (_, fault) => {
  const { reader, sim, log } = await rig({ timeout: 300 }, { model: 'ion' }, (sim) =>
    Object.assign(sim.device.source('Source_0').config, { session: 2, target: 1 }),
  );
  const before = stateOf(sim);
  // One step in each test that has settings of its own in force.
  const moments = [
    ({ name }) => name === 'InventoryTag',
    ({ name }) => name === 'InventoryTag' && sim.device.source('Source_0').config.tidLength === 12,
    ({ values }) => values.mask && sim.device.source('Source_0').config.selected === 3,
    ({ name, values }) => name === 'SetSourceConfig' && values.parameter === 0,
    ({ name, values }) => name === 'SetSourceConfig' && values.parameter === 4 && values.value === 2,
  ];
  let struck = 0;
  sim.faults.each = (request) => (moments[struck]?.(request) && ++struck ? fault : undefined);
  for (let runs = 0; struck < moments.length; runs++) {
    expect(runs).toBeLessThan(moments.length);
    await reader.diagnose();
    expect(stateOf(sim)).toEqual(before);
  }
  expect(log.commands.filter(({ name }) => /Write|Lock|Kill|SetIO/.test(name))).toEqual([]);
});

it('reports what it has at its time limit, and still puts the settings back', async () => {
  const { reader, sim } = await rig({ session: 1 });
  const before = stateOf(sim);
  sim.faults.once('InventoryTag', { delay: 2500 });
  const report = await reader.diagnose({ limit: 1500 });
  expect([report.complete, answersOf(report).channels, answersOf(report).tags]).toEqual([false, 'yes', 'cutShort']);
  await reader.command('GetPower');
  expect(stateOf(sim)).toEqual(before);
});

it('runs beside a stream and writes, and has none of their bytes', async () => {
  const { reader, listen } = await rig({}, { model: 'proton' });
  const { reads } = listen({ mask: '3074', maskBank: 'epc' });
  await expect.poll(() => reads.length).toBeGreaterThan(0);
  const checking = reader.diagnose();
  await reader.write({ epc: EPC, target: 'accessPassword', data: '5EC2E701' });
  for (let i = 0; i < 5; i++) await reader.read({ epc: EPC, bank: 'reserved', password: '5EC2E701' });
  const report = await checking;
  expect(answersOf(report)).toMatchObject({ tags: 'yes', maskWithAll: 'no', maskWithSelected: 'yes' });
  expect(JSON.stringify(report)).not.toContain('5EC2E701');
  const count = reads.length;
  await expect.poll(() => reads.length).toBeGreaterThan(count);
});

it('has every question and reason in the dialog too', () => {
  const { check } = readJson('locales', 'en-US', 'caen-reader.json');
  expect([check.question, Object.keys(check.reason)]).toEqual([QUESTIONS, Object.keys(REASONS)]);
});
