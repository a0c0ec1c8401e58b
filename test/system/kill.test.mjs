// A real Node-RED is killed again and again while two stations make labels and a tracker follows tags through rooms.
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { manifest } from '../../scripts/paths.mjs';
import { decodeEpc } from '../../src';
import { seeded } from '../../src/simulator/random';
import { SimulatedTag } from '../../src/simulator/tag';
import { startNodeRed } from '../support/node-red.mjs';
import { simulated } from '../support/rig.mjs';

const KILLS = 50;
const SEED = Number(process.env.FUZZ_SEED ?? 12);
const LONG = { timeout: 30_000, interval: 5 };
const BLANK = '300833B2DDD9014000000000';
const PASSWORD = '5EC2E701';
const ZONES = [
  { name: 'Crib', reader: 'East', antennas: '0' },
  { name: 'Hall', reader: 'East', antennas: '1' },
  { name: 'Yard', reader: 'West', antennas: '' },
];
/** Node-RED starts sooner with only the nodes that the flow has. */
const CORE = ['20-inject.js', '10-switch.js', '15-change.js', '70-JSON.js', '21-httpin.js', '21-debug.js'];
const SETTINGS = { disableEditor: true, nodesIncludes: [basename(manifest.name), 'runtime.js', ...CORE] };

const pickerOf = (random) => (list) => list[Math.floor(random() * list.length)];
const repeated = (list) => list.filter((each, i) => list.indexOf(each) !== i);

/** Labels and events go to the log, which misses none from the start to the kill. Actions are asked for over HTTP. */
function flowFor(readers) {
  const action = (name, to) => [
    { id: name, type: 'http in', method: 'get', url: `/${name}`, wires: [[`set ${name}`]] },
    { id: `set ${name}`, type: 'change', rules: [{ t: 'set', p: 'action', pt: 'msg', to: name }], wires: [[to]] },
  ];
  const locks = { epc: 'lock', accessPassword: 'lock' };
  const station = { type: 'caen-commission', gtin: '80614141123458', companyPrefixLength: 7, locks };
  const inventory = { type: 'caen-inventory', mode: 'continuous', wires: [['tracker']] };
  const props = [{ p: 'password', v: PASSWORD, vt: 'str' }];
  const nodes = [
    { id: 'order', type: 'inject', props, repeat: '0.05', wires: [['make A', 'make B']] },
    ...['A', 'B'].map((reader) => ({
      ...station,
      id: `make ${reader}`,
      reader: `reader ${reader}`,
      wait: true,
      wires: [['json'], ['answer']],
    })),
    ...['East', 'West'].map((reader) => ({ ...inventory, id: `listen ${reader}`, reader: `reader ${reader}` })),
    { id: 'tracker', type: 'caen-tracker', zones: ZONES, lostAfter: 500, wires: [['is asked']] },
    {
      id: 'is asked',
      type: 'switch',
      property: 'res',
      rules: [{ t: 'nnull' }, { t: 'else' }],
      wires: [['answer'], ['json']],
    },
    ...action('snapshot', 'tracker'),
    ...action('journal', 'make A'),
    { id: 'answer', type: 'http response' },
    { id: 'json', type: 'json', action: 'str', wires: [['log']] },
    { id: 'log', type: 'debug', active: true, console: true, tosidebar: false, complete: 'payload' },
  ];
  return [
    { id: 'tab', type: 'tab' },
    ...Object.entries(readers).map(([name, { port }]) => ({
      id: `reader ${name}`,
      type: 'caen-reader',
      name,
      host: '127.0.0.1',
      port,
    })),
    ...nodes.map((node) => ({ z: 'tab', x: 0, y: 0, wires: [], ...node })),
  ];
}

/** Two operators, who share a roll of blanks and a tray of the tags that a kill has interrupted. */
function operators(sims, random) {
  const work = { tags: [], tray: [], given: new Map(), blanks: true };
  function next({ field }) {
    field.remove();
    const tid = `E28011602000${String(work.tags.length + 1).padStart(12, '0')}`;
    if (work.tray.length > 0 && (!work.blanks || random() < 0.3)) return void field.add(work.tray.shift());
    if (work.blanks) work.tags.push(field.add(new SimulatedTag({ epc: BLANK, tid })));
  }
  /** How many rounds have seen the tag on each desk since it was placed, or since the last kill. */
  const rounds = new Map();
  for (const sim of sims) {
    let locked = false;
    sim.on('command', ({ name, values }) => {
      const [tag] = sim.field.tags;
      if (name === 'WriteTagData_EPC_C1G2' && values.data.length > 8 && tag)
        work.given.set(tag, [...(work.given.get(tag) ?? []), values.data]);
      locked ||= name === 'LockTag_EPC_C1G2';
      if (name !== 'InventoryTag') return;
      rounds.set(sim, (rounds.get(sim) ?? 0) + 1);
      // A tag that the station keeps looking at, and does nothing with, has been finished before.
      if (!locked && tag && rounds.get(sim) < 16) return;
      rounds.delete(sim);
      locked = false;
      next(sim);
    });
  }
  work.interrupt = () => {
    rounds.clear();
    for (const { field } of sims) if (random() < 0.5) work.tray.push(...field.remove());
  };
  return work;
}

/** Tags that come, go from room to room, and leave for good. `places` has the zone of each, or null. */
function assets(readers, random) {
  const [places, pick] = [new Map(), pickerOf(random)];
  function put(epc, zone) {
    for (const name of ['East', 'West']) readers[name].sim.field.remove(epc);
    if (zone) readers[zone.reader].sim.field.add({ epc }, [Number(zone.antennas)]);
    places.set(epc, zone?.name ?? null);
  }
  const arrive = () => put(`A55E${String(places.size).padStart(20, '0')}`, pick(ZONES));
  const present = () => [...places.keys()].filter((epc) => places.get(epc));
  for (let i = 0; i < 20; i++) arrive();
  const stir = () => {
    arrive();
    put(pick(present()), pick(ZONES));
    put(pick(present()), random() < 0.7 ? undefined : pick(ZONES));
  };
  return { places, stir };
}

it(`issues no serial twice and loses no tag's zone through ${KILLS} kills`, async () => {
  const models = { A: 'generic', B: 'proton', East: 'generic', West: 'generic' };
  const readers = {};
  for (const [name, model] of Object.entries(models)) readers[name] = await simulated({ model });
  const random = seeded(SEED);
  const work = operators([readers.A.sim, readers.B.sim], seeded(SEED + 1));
  const { places, stir } = assets(readers, seeded(SEED + 2));

  const lives = [];
  async function start() {
    lives.push(await startNodeRed({ flows: flowFor(readers), settings: SETTINGS, userDir: lives[0]?.userDir }));
    return lives.at(-1);
  }
  const sent = () => lives.flatMap(({ log }) => log.match(/\{".*\}$/gm) ?? []).map((line) => JSON.parse(line));

  /** Resolves as the next command that matches reaches a station's reader. */
  const atCommand = (red, pattern) =>
    new Promise((resolve, reject) => {
      const limit = setTimeout(() => reject(new Error(`No ${pattern} came:\n${red.log.slice(0, 4000)}`)), 15_000);
      const { sim } = readers[random() < 0.5 ? 'A' : 'B'];
      sim.on('command', function listener({ name }) {
        if (!pattern.test(name)) return;
        clearTimeout(limit);
        resolve(sim.off('command', listener));
      });
    });

  for (let kill = 0; kill < KILLS; kill++) {
    const red = await start();
    await atCommand(red, /WriteTag/);
    await sleep(random() * 700);
    stir();
    await sleep(random() * 50);
    await atCommand(red, pickerOf(random)([/WriteTag/, /WriteTag/, /LockTag/, /ReadTag/]));
    // At once, the reader has the command and its answer is never heard. A little later, the store is being written.
    if (random() < 0.5) await sleep(random() * 10);
    expect((await red.stop('SIGKILL'))[1]).toBe('SIGKILL');
    expect(red.log.match(/\[error\].*/g)).toBeNull();
    work.interrupt();
    stir();
  }

  const red = await start();
  const ask = async (action) => (await fetch(`${red.url}/${action}`)).json();
  work.blanks = false;
  const unfinished = async () => {
    const finished = new Set((await ask('journal')).flatMap(({ tid, status }) => (status === 'finished' ? tid : [])));
    const left = work.tags.filter(({ tid }) => !finished.has(tid));
    const busy = [readers.A, readers.B].flatMap(({ sim }) => sim.field.tags);
    work.tray = left.filter((tag) => !busy.includes(tag));
    return left.length;
  };
  await expect.poll(unfinished, { ...LONG, interval: 200 }).toBe(0);

  const journal = await ask('journal');
  const labels = sent().filter(({ event }) => !event);
  const serials = work.tags.map(({ epc }) => Number(decodeEpc(epc).serial)).sort((a, b) => a - b);
  // Each interrupted tag came back and was finished with its own serial, so there is not even a gap.
  expect(serials).toEqual(work.tags.map((_, i) => i + 1));
  expect([...work.given].filter(([{ epc }, written]) => written.some((data) => !data.endsWith(epc)))).toEqual([]);
  const pairs = (list) => list.map(({ tid, epc }) => `${tid} ${epc}`).sort();
  expect(pairs(journal)).toEqual(pairs(work.tags));
  expect(repeated(labels.map(({ epc }) => epc))).toEqual([]);
  expect(pairs(work.tags)).toEqual(expect.arrayContaining(pairs(labels)));
  for (const tag of work.tags) expect(() => tag.write(1, 4, '0000')).toThrow();
  expect(Math.min(labels.length, work.given.size)).toBeGreaterThan(KILLS);

  const zones = async () =>
    Object.fromEntries((await ask('snapshot')).flatMap(({ epc, zone, present }) => (present ? [[epc, zone]] : [])));
  const truth = Object.fromEntries([...places].filter(([, zone]) => zone));
  await expect.poll(zones, { ...LONG, interval: 200 }).toEqual(truth);
  await sleep(1500);
  expect(await zones()).toEqual(truth);
  const events = sent().filter(({ event }) => event);
  const told = (kind) => events.filter(({ event }) => event === kind).map(({ epc }) => epc);
  expect(repeated(told('arrived'))).toEqual([]);
  expect(repeated(told('left'))).toEqual([]);
  expect(told('left').filter((epc) => places.get(epc))).toEqual([]);
  for (const kind of ['arrived', 'moved', 'left']) expect(told(kind).length, kind).toBeGreaterThan(KILLS / 2);

  const unheard = (kind, epcs) => epcs.filter((epc) => !told(kind).includes(epc)).length;
  const gone = told('arrived').filter((epc) => !places.get(epc));
  console.log(
    `${KILLS} kills, seed ${SEED}: ${work.tags.length} labels and ${events.length} events. Messages that a kill cut off: ` +
      `${work.tags.length - labels.length} labels, ${unheard('arrived', Object.keys(truth))} arrived, ${unheard('left', gone)} left.`,
  );
});
