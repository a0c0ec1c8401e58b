import { describe, expect, it } from 'vitest';
import { Count, Tracker } from '../../src';
import { seeded } from '../../src/simulator/random';
import { readList } from '../../src/tables/expected';
import { zoneList, zoneOf } from '../../src/tracking/zones/zones';
import { EPC, OTHER } from '../support/rig.mjs';

function site(options, saved = new Map()) {
  const events = [];
  const random = seeded(5);
  const store = (key, state) => (state ? saved.set(key, JSON.parse(JSON.stringify(state))) : saved.delete(key));
  const tracker = new Tracker(
    { lostAfter: 5000, aged: (key, state) => store(key, state()), ...options },
    (event, change) => {
      events.push(`${event.epc} ${event.event} ${event.zone}`);
      store(...change);
    },
  );
  let time = 0;
  for (const [key, state] of saved) tracker.restore(key, state, time);

  /** Each reader that listens has the level of each tag that it hears. The readers of `deaf` do not listen. */
  function run(duration, heard, deaf = []) {
    for (const start = time; time < start + duration; tracker.expire((time += 50))) {
      for (const reader of deaf) tracker.listener(reader, 'S', time).tell(false, 0, time);
      for (const [reader, levels] of Object.entries(heard)) {
        tracker.listener(reader, 'S', time).tell(true, 50, time);
        for (const [epc, level] of Object.entries(levels))
          tracker.read({ epc, reader, source: 'S', antenna: 0, rssi: level + 8 * (random() - 0.5), time }, time);
      }
    }
  }

  /** The same with a list from each reader, `every` ms. */
  function lists(duration, every, heard) {
    for (const start = time; time < start + duration; tracker.expire((time += 50))) {
      for (const [i, [reader, levels]] of Object.entries(heard).entries()) {
        if ((time + 300 * i) % every !== 0) continue;
        const summary = { reader, count: every / 50, time, firstSeen: time - every, lastSeen: time };
        tracker.list(
          Object.entries(levels).map(([epc, rssi]) => ({ epc, rssi, ...summary })),
          time,
          `rfid/${reader}`,
        );
      }
    }
  }
  const snapshot = () => tracker.snapshot(time).map(({ epc, zone, present, stale }) => [epc, zone, present, stale]);
  return { tracker, events, saved, run, lists, snapshot };
}

it('keeps a tag that two rooms hear in one, and reports a real move and a departure once', () => {
  const { run, events } = site();
  run(120_000, { A: { AA: -60 }, B: { AA: -58 } });
  run(10_000, { A: { AA: -72 }, B: { AA: -50 } });
  run(4900, { A: {}, B: {} });
  expect(events).toEqual(['AA arrived A', 'AA moved B']);
  run(600, { A: {}, B: {} });
  expect(events.slice(2)).toEqual(['AA left B']);
});

it('takes nothing from a deaf reader, though another hears its tag, but follows a tag that turns up elsewhere', () => {
  const { run, events, snapshot } = site();
  run(20_000, { A: { AA: -60, BB: -60, CC: -60 }, B: { BB: -58 } });
  run(60_000, { B: { BB: -58, CC: -70 } }, ['A']);
  expect(snapshot()).toEqual([
    ['AA', 'A', true, true],
    ['BB', 'A', true, true],
    ['CC', 'B', true, false],
  ]);
  run(10_000, { A: { BB: -60 }, B: { BB: -58, CC: -70 } });
  expect(events.slice(3)).toEqual(['CC moved B', 'AA left A']);
});

describe.each([1000, 10_000])('with a list every %i ms from readers elsewhere', (every) => {
  it('goes by their lists, the empty ones too', () => {
    const { lists, events, snapshot } = site();
    lists(60_000, every, { A: { AA: -60, BB: -60 }, B: { BB: -58, CC: -60 } });
    lists(300_000, every, { B: { BB: -58, CC: -60 } });
    expect(snapshot()).toEqual([
      ['AA', 'A', true, true],
      ['BB', 'A', true, true],
      ['CC', 'B', true, false],
    ]);
    lists(60_000, every, { A: {}, B: { BB: -58, CC: -60 } });
    expect(events.slice(3).sort()).toEqual(['AA left A', expect.stringMatching(/^BB moved B/)]);
  });
});

it('misses a reader that has gone for good only until a reset', () => {
  const { tracker, lists } = site();
  lists(5000, 1000, { A: { AA: -60 } });
  expect(tracker.staleReaders(60_000)).toEqual(['A']);
  tracker.reset();
  expect(tracker.staleReaders(60_000)).toEqual([]);
});

it('lets a tag go by the clock where only its reads are known', () => {
  const { tracker, run, events } = site();
  tracker.read({ epc: 'AA', time: 0 }, 0);
  run(5500, {});
  expect(events).toEqual(['AA arrived unknown', 'AA left unknown']);
});

it('goes on from its saved state: no second arrival, no move to the reader that is up first, and a late departure', () => {
  const first = site();
  first.run(20_000, { A: { AA: -60, BB: -60, CC: -60 }, B: { BB: -58 } });
  first.tracker.saveAll();
  const { run, events, snapshot, tracker } = site({}, first.saved);
  expect(tracker.snapshot(0)[0].lastSeen).toBe(19_950);
  run(4000, { B: { BB: -58 } });
  expect(snapshot().map(([, , , stale]) => stale)).toEqual([true, true, true]);
  run(20_000, { A: { BB: -60 }, B: { BB: -58, CC: -60 } });
  expect(events).toEqual(['CC moved B', 'AA left A']);
  expect([...first.saved.values()].map(({ epc, zone }) => epc + zone)).toEqual(['BBA', 'CCB']);
});

it('reports a move when the zones were changed between two runs', () => {
  const first = site();
  first.run(1000, { A: { AA: -60 } });
  const { run, events } = site({ zones: [{ name: 'Store', reader: 'A' }] }, first.saved);
  run(1000, { A: { AA: -60 }, B: { BB: -60 } });
  expect(events).toEqual(['AA moved Store']);
});

it('keeps twins apart through a restart, and saves rarely while nothing happens', () => {
  let writes = 0;
  const first = site();
  for (const tid of ['E201', 'E202']) first.tracker.read({ epc: 'AA', tid, time: 0 }, 0);
  const { tracker, run, events } = site({ aged: (_, state) => (state(), writes++) }, first.saved);
  tracker.read({ epc: 'AA', tid: 'E202', time: 0 }, 0);
  expect([tracker.size, events]).toEqual([2, []]);
  run(600_000, { A: { BB: -60 } });
  expect(writes).toBe(9);
});

it('knows a tag that has left only if it is told to, and then sees it arrive again', () => {
  const { run, snapshot, events } = site({ remembers: ({ epc }) => epc === 'AA' });
  run(100, { A: { AA: -60, BB: -60 } });
  run(6000, { A: {} });
  expect(snapshot()).toEqual([['AA', 'A', false, false]]);
  run(100, { B: { AA: -60 } });
  expect(events.at(-1)).toBe('AA arrived B');
});

describe('zones', () => {
  const zones = zoneList.parse([
    { name: 'Hall', reader: 'A', antennas: '' },
    { name: 'Gate', reader: 'A', antennas: '2; 3' },
    { name: '', reader: ' ' },
    { name: 'Gate', antennas: [0] },
  ]);

  it.each([
    ['A', 0, 'Hall'],
    ['A', 3, 'Gate'],
    ['A', undefined, 'Hall'],
    ['B', 0, 'Gate'],
    ['B', 1, undefined],
  ])('gives %s, antenna %s to %s', (reader, antenna, name) => expect(zoneOf(zones, reader, antenna)).toBe(name));

  it.each([
    [[{ reader: 'A' }], /name of zone 1 is missing/],
    [[{ name: 'A' }, { name: 'B', antennas: 'left' }], /antennas of zone 2/],
    [
      [
        { name: 'A', antennas: '0,1' },
        { name: 'B', antennas: '1' },
      ],
      /"A" and "B" both have antenna 1/,
    ],
  ])('refuses %j', (rows, message) => expect(() => zoneList.parse(rows)).toThrow(message));
});

describe('a count', () => {
  const list = `GTIN;Description;Qty\n80614141123458;=SUM(A1);3\n00614141999996;Rice;1`;

  it('counts each tag once, and gives flat rows that a spreadsheet takes as text', () => {
    const count = new Count({ expected: readList(list) });
    for (const epc of [EPC, OTHER, EPC, '000000000000000000000123']) count.read({ epc, time: 1 });
    expect(count.progress).toEqual({ count: 3, expected: 4, found: 2, missing: 2, unexpected: 1, complete: false });
    expect(count.result()).toMatchObject({
      count: 3,
      gtins: { 80614141123458: 2 },
      complete: false,
      tags: { 0: { count: 2 } },
    });
    expect(count.result().rows.map(Object.values)).toEqual([
      ['missing', 'Rice', '(01)00614141999996', 1, 0],
      ['short', "'=SUM(A1)", '(01)80614141123458', 3, 2],
      ['unexpected', '', "'000000000000000000000123", 0, 1],
    ]);
  });

  it('with no list calls nothing complete or unexpected', () => {
    const count = new Count();
    for (const tid of ['E201', 'E202', null]) count.read({ epc: EPC, tid, time: 1 });
    const result = count.result();
    expect([result.count, 'complete' in result, result.rows.map(({ status }) => status)]).toEqual([
      2,
      false,
      ['found', 'found'],
    ]);
  });
});
