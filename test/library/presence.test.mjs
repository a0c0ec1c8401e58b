import { expect, it } from 'vitest';
import { seeded } from '../../src/simulator/random';
import { Presence } from '../../src/tracking/presence';
import { MAX_TAGS } from '../../src/tracking/read';
import { Tally } from '../../src/tracking/tally';

function tracked(options) {
  const events = [];
  const presence = new Presence({ lostAfter: 2000, ...options }, (event) => events.push(event));
  const see = (epc, clock, more) => presence.read({ epc, antenna: 0, rssi: -60, time: 1e6 + clock, ...more }, clock);
  return { presence, events, see, names: () => events.map(({ event }) => event) };
}

it('reports an arrival once, and a departure with the whole stay', () => {
  const { presence, events, see, names } = tracked();
  see('AA', 0);
  see('AA', 500, { rssi: -41.5 });
  see('AA', 1000);
  presence.expire(2999);
  expect([names(), presence.hasOverdue(2999), presence.hasOverdue(3000)]).toEqual([['arrived'], false, true]);
  presence.expire(3000);
  expect(events[1]).toMatchObject({
    event: 'left',
    epc: 'AA',
    count: 3,
    peakRssi: -41.5,
    firstSeen: 1e6,
    lastSeen: 1e6 + 1000,
  });
  see('AA', 3100);
  expect(events[2]).toMatchObject({ event: 'arrived', count: 1, peakRssi: -60 });
});

it('says nothing of a tag with too few reads', () => {
  const { presence, see, events } = tracked({ minReads: 3 });
  for (const epc of ['AA', 'BB', 'AA', 'BB', 'AA']) see(epc, 0);
  expect(presence.snapshot()).toMatchObject([{ epc: 'AA', count: 3 }]);
  presence.expire(5000);
  expect(events.map(({ epc, event }) => `${epc} ${event}`)).toEqual(['AA arrived', 'AA left']);
});

it('does not flap between two antennas, and reports a clear takeover once', () => {
  const { see, events } = tracked({ reportMoves: true });
  const random = seeded(1);
  const hear = (from, to, levels) => {
    for (let clock = from; clock < to; clock += 50)
      levels.forEach((level, antenna) => see('AA', clock, { antenna, rssi: level + 10 * (random() - 0.5) }));
  };
  hear(0, 60_000, [-60, -58]);
  expect(events).toHaveLength(1);
  hear(60_000, 70_000, [-68, -52]);
  expect(events.slice(1)).toMatchObject([{ event: 'moved', from: 0, antenna: 1 }]);
});

it('goes by how often an antenna hears a tag too, so a rare strong read does not take it', () => {
  const { see, names } = tracked({ reportMoves: true });
  for (let clock = 0; clock < 60_000; clock += 50)
    see('AA', clock, clock % 1000 === 500 ? { antenna: 1, rssi: -50 } : {});
  expect(names()).toEqual(['arrived']);
});

it('tells tags that share an EPC apart by TID, and is not misled by a TID that is missed or cut', () => {
  const { presence, see, events } = tracked();
  const tids = Array.from({ length: 8 }, (_, i) => `E2801160000${i}`);
  see('AA', 0, { tid: null });
  for (const tid of [...tids, null, 'E280']) see('AA', 0, { tid });
  expect([events.length, presence.snapshot().map(({ tid }) => tid)]).toEqual([8, tids]);
  for (const tid of [tids[5], null]) see('AA', 1500, { tid });
  presence.expire(2000);
  see('AA', 3000, { tid: null });
  presence.expire(4000);
  expect(presence.snapshot()).toMatchObject([{ tid: tids[5], count: 3 }]);
  expect(events.filter(({ event }) => event === 'left')).toHaveLength(7);
});

it('holds its stated number of tags, turns more away, and has room again when they leave', () => {
  const { presence, see } = tracked();
  for (let i = 0; i < MAX_TAGS; i++) see(String(i), 0);
  expect([presence.size, see('new', 0), see('7', 0)]).toEqual([200_000, false, true]);
  presence.expire(2000);
  expect([presence.size, see('new', 2000)]).toEqual([0, true]);
});

it('lists each tag once with its strongest read, and tells twins apart by TID', () => {
  const tally = new Tally();
  const reads = [
    [0, -60, null],
    [1, -50, 'T1'],
    [2, -70, null],
    [3, -40, 'T2'],
  ];
  for (const [antenna, rssi, tid] of reads) tally.add({ epc: 'AA', antenna, rssi, tid, time: antenna });
  expect(tally.take()).toMatchObject([
    { tid: 'T1', count: 3, antenna: 1, rssi: -50, peakRssi: -50, firstSeen: 0, lastSeen: 2 },
    { tid: 'T2', count: 1 },
  ]);
  expect(tally.take()).toEqual([]);
});
