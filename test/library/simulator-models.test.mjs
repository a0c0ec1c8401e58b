import { describe, expect, it, vi } from 'vitest';
import { Simulator } from '../../src';
import { SimulatedTag } from '../../src/simulator/tag';
import { direct } from '../support/direct-simulator.mjs';
import { EPC, OTHER } from '../support/rig.mjs';

const TID = 'E28011602000000012345678';
const ids = (records) => records.map(({ id }) => id);
const many = (count) => Array.from({ length: count }, (_, i) => `3074${String(i).padStart(20, '0')}`);

function withTag(options) {
  const bench = direct({ tags: 0, ...options });
  bench.sim.field.add({ epc: EPC, tid: TID });
  return bench;
}

const heard = ({ ask }) => ask('InventoryTag').length;
const found = (args) => (bench) => [bench.ask('InventoryTag', args)].flat().map((each) => each.id ?? each);
const REFUSED = ['INVALID_PARAMETER'];

/** A habit, a way to see it, and what that gives with the habit and without. */
const HABITS = [
  ['oneAntenna', ({ ask }) => ask('CheckReadPointInSource', { readPoint: 'Ant1' }), false, true],
  ['channels', ({ ask }) => ask('GetChannels'), [], 'INVALID_COMMAND'],
  [
    'needsSelected',
    (bench) => {
      bench.sim.field.add({ epc: OTHER });
      return [0, 2, 3].map((value) => (bench.set('selected', value), [found({ mask: EPC })(bench), heard(bench)]));
    },
    [
      [[EPC, OTHER], 2],
      [[OTHER], 2],
      [[EPC], 0],
    ],
    Array(3).fill([[EPC], 2]),
  ],
  ['sessions', (bench) => (bench.set('session', 2), [heard(bench), heard(bench)]), [1, 0], [1, 1]],
  [
    'powerMatters',
    ({ sim, ask }) => {
      sim.field.add({ epc: OTHER }, [0], -65);
      ask('SetPower', { milliwatts: 10 });
      return ask('InventoryTag', { flags: 1 }).map(({ rssiRaw }) => rssiRaw < -685);
    },
    [true],
    [false, false],
  ],
  ['inputsAfterReset', ({ ask }) => ask('GetIODirection'), 0, 0b1100],
  ['idleHigh', ({ ask }) => (ask('SetIODirection', { register: 0b1110 }), ask('GetIO')), 0b1111, 0],
  ['hidesOutputs', ({ ask, sim }) => (sim.setInput(0, true), ask('SetIO', { register: 4 }), ask('GetIO')), 1, 5],
  ['refusesMaskBank', found({ mask: 'E2', maskBank: 'tid' }), REFUSED, [EPC]],
  [
    'refusesTagMask',
    ({ ask }) => ask('ReadTagData_EPC_C1G2', { mask: 'E2', maskBank: 'tid', bank: 'tid', address: 0, length: 2 }),
    'INVALID_PARAMETER',
    'E280',
  ],
  ['refusesXpc', found({ flags: 0x40 }), REFUSED, [EPC]],
  [
    'refusesPhase',
    (bench) => [0x2000, 0x4000].flatMap((flags) => found({ flags })(bench)),
    [...REFUSED, ...REFUSED],
    [EPC, EPC],
  ],
  ['refusesResetSession', ({ ask }) => ask('ResetSession_EPC_C1G2'), 'INVALID_COMMAND', null],
  ['refusesReadCycle', ({ stream, sim }) => (stream(0), vi.advanceTimersByTime(100), sim.streaming), false, true],
  [
    'forgetsReadCycle',
    ({ set, sim, ask }) => (set('readCycle', 0), sim.restart(), ask('GetSourceConfig', { parameter: 'readCycle' })),
    1,
    0,
  ],
  ['streamOutlivesClient', ({ stream, detach, sim }) => (stream(0), detach(), sim.streaming), true, false],
  ['harmedByAbort', ({ abort, send, out }) => (abort(), send('GetPower'), send('GetPower'), out.length), 1, 2],
  [
    'cutsTid',
    ({ set, ask }) => (set('tidLength', 6), ask('InventoryTag', { flags: 0x10 })[0].tid),
    TID.slice(0, 12),
    TID,
  ],
  [
    'dwells',
    ({ sim, stream, abort, take }) => {
      sim.field.add({ epc: EPC }, [0, 1, 2, 3]);
      return [150, 150, 450].map((ms) => {
        stream(0);
        vi.advanceTimersByTime(ms);
        abort();
        return new Set(
          take()
            .of('record')
            .map(({ readPoint }) => readPoint),
        ).size;
      });
    },
    [1, 1, 3],
    [4, 4, 4],
  ],
];

it.each(HABITS)('switches the habit %s on and off', (habit, probe, on, off) => {
  expect([true, false].map((value) => probe(withTag({ habits: { [habit]: value } })))).toEqual([on, off]);
});

it.each([
  ['generic', 'SIMULATOR', 4, 4, 10, 1400],
  ['proton', 'R4320P', 4, 4, 14, 1400],
  ['ion', 'R4301P', 4, 13, 10, 1400],
  ['lepton3', 'R3100C', 2, 4, 5, 316],
  ['a528', 'A528', 1, 4, 10, 500],
])('has the limits of the %s', (model, name, antennas, pins, least, most) => {
  const { ask } = direct({ model });
  expect(ask('GetReaderInfo').model).toBe(name);
  const takes = (command, args) => ask(command, args) === null;
  const powers = [least - 1, least, most, most + 1].map((milliwatts) => takes('SetPower', { milliwatts }));
  expect(powers).toEqual([false, true, true, false]);
  expect([0, 1, 2, 3].filter((i) => takes('AddReadPointToSource', { readPoint: `Ant${i}` }))).toHaveLength(antennas);
  expect([pins - 1, pins].map((pin) => takes('SetIODirection', { register: 1 << pin }))).toEqual([true, false]);
  expect(takes('SetProtocol', { protocol: 3 })).toBe(model !== 'a528');
});

it('names the models when it is given another', () => {
  expect(() => new Simulator({ model: 'quark' })).toThrow('model must be one of generic, proton, ion, lepton3, a528');
});

it('misses some TIDs, and can give RSSI in whole dB', () => {
  const { ask } = withTag({ habits: { tidMisses: 0.5, rssiSteps: 1 } });
  const records = Array.from({ length: 30 }, () => ask('InventoryTag', { flags: 0x11 })[0]);
  expect(new Set(records.map(({ tid }) => tid))).toEqual(new Set([TID, null]));
  expect(records.filter(({ rssiRaw }) => Math.abs(rssiRaw + 55) > 3)).toEqual([]);
});

describe('sessions', () => {
  const everySecond = (bench, count) =>
    Array.from({ length: count }, () => (vi.advanceTimersByTime(1001), heard(bench)));

  it('wakes a tag in S1 after 2 s, and in S2 only once it has been without power', () => {
    const bench = withTag({ model: 'proton' });
    bench.set('session', 1);
    expect(everySecond(bench, 5)).toEqual([1, 0, 1, 0, 1]);
    bench.set('session', 2);
    expect(everySecond(bench, 8)).toEqual([1, 0, 0, 0, 0, 0, 0, 0]);
    vi.advanceTimersByTime(5000);
    expect(heard(bench)).toBe(1);
  });

  it('wakes it by target B or ResetSession, and lets a command reach it meanwhile', () => {
    const bench = withTag({ habits: { sessions: true } });
    bench.set('session', 3);
    expect([1, 0, 0, 1, 1, 0].map((target) => (bench.set('target', target), heard(bench)))).toEqual([0, 1, 0, 1, 0, 1]);
    expect(bench.ask('ReadTagData_EPC_C1G2', { id: EPC, bank: 'tid', address: 0, length: 2 })).toBe('E280');
    bench.ask('ResetSession_EPC_C1G2');
    expect(heard(bench)).toBe(1);
  });

  it('streams each tag once in S2, however the stream is cut up', () => {
    const { sim, set, stream, abort, take } = direct({ model: 'a528', tags: 0 });
    const epcs = many(50);
    for (const epc of epcs) sim.field.add({ epc });
    set('session', 2);
    const reads = [];
    for (let turn = 0; turn < 10; turn++) {
      stream(0);
      vi.advanceTimersByTime(100);
      abort();
      reads.push(...take().of('record'));
    }
    expect(ids(reads)).toEqual(epcs);
  });
});

describe('more tags than fit a reply', () => {
  function crowded(overflow) {
    const bench = direct({ tags: 0, habits: { overflow } });
    for (const epc of many(1000)) bench.sim.field.add({ epc });
    return bench;
  }

  it('sends those that fit, and the others next time', () => {
    const { ask } = crowded('cut');
    const rounds = [1, 2].map(() => ids(ask('InventoryTag', { flags: 1 })));
    expect(rounds.map((round) => new Set(round).size)).toEqual([798, 798]);
    expect([...new Set(rounds.flat())]).toEqual(many(1000));
  });

  it.each([
    ['wrap', 82_026, 82_026 - 0x10000],
    ['open', 82_026, 0],
    ['refuse', 26, 26],
  ])('or does as %s says', (overflow, size, length) => {
    const { send, out } = crowded(overflow);
    send('InventoryTag', { flags: 1 });
    expect([out[0].length, out[0].readUInt16BE(8)]).toEqual([size, length]);
  });
});

it('sends small batches at its top rate, even after a long wait', () => {
  const { stream, out } = direct({ rate: 1_000_000 });
  stream(0);
  vi.advanceTimersByTime(30);
  expect(out).toHaveLength(4);
  expect(Math.max(...out.map(({ length }) => length))).toBeLessThan(400_000);
});

it('gives a tag an ISO PC word', () => {
  expect(new Simulator().field.add({ epc: EPC, afi: 0xa1 }).pc).toBe('31A1');
});

it('finds a tag by the EPC that was written to it, in the field and off it', () => {
  const { field } = new Simulator({ tags: 0 });
  const tag = field.add({ epc: EPC });
  tag.writeEpc(OTHER, 0);
  expect([field.remove(EPC), field.remove(OTHER)]).toEqual([[], [tag]]);
  expect(field.add({ epc: OTHER })).toBe(tag);
  expect(field.add({ epc: EPC })).not.toBe(tag);
});

it('takes a tag of another kind', () => {
  const { sim, ask } = direct({ tags: 0 });
  class Echo extends SimulatedTag {
    customCommand = ({ data }) => data;
  }
  sim.field.add(new Echo({ epc: EPC, tid: TID }));
  expect(ask('CustomCommand_EPC_C1G2', { id: EPC, subCommand: 1, data: 'BEEF', replyLength: 2 })).toBe('BEEF');
});
