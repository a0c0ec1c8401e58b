import { describe, expect, it } from 'vitest';
import { measureDirection } from '../../bench/door-model.mjs';
import { seeded } from '../../src/simulator/random';
import { Portal } from '../../src/tracking/passes/portal';
import { timesOf } from '../../src/tracking/passes/timing';
import { EPC, OTHER } from '../support/rig.mjs';

function door(options) {
  const passes = [];
  let time = 0;
  const portal = new Portal({ outer: [0], inner: [1], ...options }, (pass) => passes.push({ ...pass, sentAt: time }));
  /** Each tag gives its levels at antennas 0 and 1, for a share of the duration from 0 to 1. A TID follows a slash. */
  const run = (duration, tags = {}, stamp = (now) => now) => {
    for (const start = time; time < start + duration; portal.tick((time += 50))) {
      for (const [name, levels] of Object.entries(tags)) {
        const [epc, tid] = name.split('/');
        levels((time - start) / duration).forEach(
          (rssi, antenna) => rssi > -75 && portal.read({ epc, tid, antenna, rssi, time: stamp(time, antenna) }, time),
        );
      }
    }
  };
  const signal = (on) => portal.signal(on, time);
  return {
    passes,
    run,
    signal,
    /** A signal that lasts as long as the run. */
    blocked: (...args) => [signal(true), run(...args), signal(false)],
    interrupt: () => portal.interrupt(time, time),
    resume: () => portal.resume(time),
    epcs: () => passes.map(({ tags }) => tags.map(({ epc }) => epc).sort()),
    ignored: () => passes.map(({ ignored }) => Object.fromEntries(ignored.map(({ epc, reason }) => [epc, reason]))),
  };
}

/** The part of a way from one share of it to another, which may lie beyond its ends. */
const part = (way, from, to) => (along) => way(from + along * (to - from));
const load = (name, way, count = 5) => Object.fromEntries(Array.from({ length: count }, (_, i) => [name + i, way]));
const names = (name, count) => Object.keys(load(name, undefined, count));
const inward = (along) => [0.3, 0.7].map((nearest) => -50 - 200 * (along - nearest) ** 2);
const outward = (along) => inward(1 - along);
const standing = () => [-68, -70];

it('reports each tag once, with directions and counts by GTIN, and again when it comes straight back', () => {
  const { run, passes } = door();
  for (const way of [inward, outward, inward]) {
    run(2000, { [EPC]: way, [OTHER]: way, CAFE: () => [-60] });
    run(2100);
  }
  expect(passes.map(({ direction }) => direction)).toEqual(['in', 'out', 'in']);
  expect(passes[0]).toMatchObject({ closedBy: 'quiet', count: 3, gtins: { 80614141123458: 2 } });
  expect(Object.fromEntries(passes[0].tags.map(({ epc, direction }) => [epc, direction]))).toEqual({
    [EPC]: 'in',
    [OTHER]: 'in',
    CAFE: 'unknown',
  });
});

it.each([
  ['one read at each side', { AA: (along) => [along === 0 ? -50 : -99, along === 0.5 ? -50 : -99] }],
  ['two sides that peak together', { AA: (along) => [inward(along)[0], inward(along)[0]] }],
  ['tags that cross', { AA: inward, BB: outward }],
])('says unknown for %s', (_, tags) => {
  const { run, passes } = door();
  run(2000, tags);
  run(2100);
  expect(passes).toMatchObject([{ direction: 'unknown' }]);
});

it('leaves a parked tag out, does not wait for it, and notices when it goes through after all', () => {
  const { run, epcs, passes } = door();
  run(30_000, { DD: standing });
  run(2000, { DD: standing, AA: inward });
  run(2100, { DD: standing });
  expect(epcs()).toEqual([['AA']]);
  run(3000, { DD: outward });
  run(2100);
  expect(passes[1].tags).toMatchObject([{ epc: 'DD', direction: 'out' }]);
});

it('keeps a tag that goes through and is then put down in range', () => {
  const { run, passes } = door();
  run(2000, { AA: inward });
  run(60_000, { AA: () => [-99, -70] });
  expect(passes).toMatchObject([{ count: 1, direction: 'in' }]);
});

it('follows a signal, without what stood there before, and reports a pass with no tag', () => {
  const { run, signal, epcs, passes } = door({ trigger: 'signal' });
  run(4000, { DD: standing });
  for (const load of [{ AA: inward }, {}]) {
    signal(true);
    run(5000, { DD: standing, ...load });
    signal(false);
  }
  expect([epcs(), passes[0].closedBy]).toEqual([[['AA'], []], 'signal']);
});

it('closes at the longest duration', () => {
  const { run, signal, passes } = door({ trigger: 'signal', maxDuration: 5000 });
  signal(true);
  run(9000, { AA: inward });
  expect(passes).toMatchObject([{ closedBy: 'maxDuration', start: 0, end: 5000 }]);
});

describe.each(['read', 'signal'])('by %s', (trigger) => {
  /** A load goes through in 4 s. It blocks the barrier for the middle third. */
  function carry({ run, blocked }, ways, others = {}, stamp) {
    const parts = (from, to) => ({
      ...Object.fromEntries(Object.entries(ways).map(([name, way]) => [name, part(way, from, to)])),
      ...others,
    });
    run(1400, parts(0, 0.35), stamp);
    (trigger === 'signal' ? blocked : run)(1200, parts(0.35, 0.65), stamp);
    run(1400, parts(0.65, 1), stamp);
  }

  it('parts a line that is never quiet, though each box is heard with the next', () => {
    const { run, signal, epcs, passes, ignored } = door({ trigger });
    const box = (i, at) => (along) => inward(((at + along) * 1000 - 3000 * i) / 5000);
    for (let at = 0; at < 16; at++) {
      if (trigger === 'signal') signal([2, 5, 8].includes(at));
      run(1000, Object.assign({}, ...['A', 'B', 'C'].map((name, i) => load(name, box(i, at)))));
    }
    expect(epcs()).toEqual([names('A'), names('B'), names('C')]);
    expect(passes.map(({ direction }) => direction)).toEqual(['in', 'in', 'in']);
    expect(ignored()[1]).toMatchObject({ C0: 'later' });
    expect(new Set(passes.map(({ id }) => id)).size).toBe(3);
    if (trigger === 'signal') for (const { sentAt, end } of passes) expect(sentAt - end).toBeLessThan(3000);
  });

  it('takes a tag that was read once with its load, and names those that it leaves out', () => {
    const site = door({ trigger });
    const once = (when, rssi) => (along) => [Math.abs(along - when) < 0.005 ? rssi : -99];
    site.run(15_000, { DD: standing });
    carry(
      site,
      { ...load('A', inward), THIN: once(0.3, -62), FAR: once(0.3, -72), LATE: once(0.6, -62) },
      { DD: standing },
    );
    site.run(3000, { DD: standing });
    expect(site.epcs()).toEqual([[...names('A'), 'THIN']]);
    expect(site.ignored()).toEqual([{ DD: 'parked', FAR: 'weak', LATE: 'weak' }]);
  });

  it('takes a load that stood by the outer antenna, and not the one that stays there', () => {
    const site = door({ trigger });
    const staged = () => [-48, -74];
    site.run(40_000, { AA: staged, DD: staged });
    carry(site, { AA: (along) => (along < 0.3 ? staged() : inward(along)) }, { DD: staged });
    site.run(5000, { DD: staged });
    expect([site.epcs(), site.passes[0].direction]).toEqual([[['AA']], 'in']);
  });

  it('gives no direction to a load that comes to the inner antenna and backs out', () => {
    const site = door({ trigger });
    const andBack = (along) =>
      inward(0.7 - Math.abs(1.4 * along - 0.7)).map((rssi, side) => rssi + (side ? 0 : 4 * along));
    carry(site, load('A', andBack));
    site.run(3000);
    expect(site.passes).toMatchObject([{ direction: 'unknown' }]);
  });

  it.each([
    ['a clock that steps back', (time) => (time > 2000 ? time - 4000 : time)],
    ['two hosts whose clocks differ', (time, antenna) => time - 60_000 * antenna],
  ])('is not turned round by %s', (_, stamp) => {
    const site = door({ trigger });
    carry(site, { AA: inward }, {}, stamp);
    site.run(3000);
    expect(site.passes).toMatchObject([{ direction: 'in', count: 1 }]);
    expect(site.passes[0].tags[0].lastSeen).toBeGreaterThan(site.passes[0].tags[0].firstSeen);
  });

  it('tells blank tags apart by TID', () => {
    const site = door({ trigger });
    carry(site, { ...load('AA/E2', inward, 8), AA: inward });
    site.run(3000);
    expect(site.passes.map(({ tags }) => tags.map(({ tid }) => tid).sort())).toEqual([names('E2', 8)]);
  });

  describe('with no sides', () => {
    const table = (options) => door({ trigger, outer: [], inner: [], ...options });
    const near = () => [-55];

    it('counts tags that were shown, taken away and carried through, and not one that lay there', () => {
      const site = table();
      site.run(15_000, { DD: near });
      site.run(300, { DD: near, ...load('A', near, 3) });
      site.run(5000, { DD: near });
      site.passes.length = 0;
      carry(site, load('A', near, 3), { DD: near });
      site.run(3000, { DD: near });
      expect([site.epcs(), site.ignored()]).toEqual([[names('A', 3)], [{ DD: 'parked' }]]);
    });

    it('counts a tag that is laid down once, however long it lies', () => {
      const site = table({ trigger });
      site.run(5000);
      for (let i = 0; i < 10; i++) carry(site, { AA: near });
      expect(site.epcs().flat()).toEqual(['AA']);
    });

    it('leaves no tag out with parking off', () => {
      const site = table({ parkedAfter: 0, maxDuration: 8000 });
      for (let i = 0; i < 7; i++) carry(site, { DD: standing });
      expect(site.epcs().length).toBeGreaterThanOrEqual(3);
      expect(new Set(site.epcs().map(String))).toEqual(new Set(['DD']));
    });
  });

  it('never joins two loads across an outage, and marks both', () => {
    const { run, signal, interrupt, resume, epcs, passes } = door({ trigger });
    if (trigger === 'signal') signal(true);
    run(3000, load('A', part(inward, 0, 0.75)));
    interrupt();
    run(300);
    resume();
    run(3000, load('B', part(inward, 0.25, 1)));
    signal(false);
    run(5000);
    carry({ run, blocked: (...args) => [signal(true), run(...args), signal(false)] }, load('C', inward));
    run(3000);
    expect(epcs()).toEqual([names('A'), names('B'), names('C')]);
    expect(passes.map(({ interrupted, closedBy }) => [interrupted, closedBy === 'outage'])).toEqual([
      [true, true],
      [true, false],
      [false, false],
    ]);
  });

  it('does not take the parked tags for a load after a long outage', () => {
    const site = door({ trigger });
    site.run(15_000, { DD: () => [-50, -52] });
    site.interrupt();
    site.run(60_000);
    site.resume();
    site.run(3000, { DD: () => [-50, -52] });
    carry(site, { AA: inward }, { DD: () => [-50, -52] });
    site.run(15_000, { DD: () => [-50, -52] });
    expect(site.epcs()).toEqual([['AA']]);
  });
});

it('has a tag once that came and went twice while another kept the pass open', () => {
  const { run, passes } = door({ outer: [], inner: [] });
  run(3000);
  for (const tags of [{ AA: standing }, {}, { AA: () => [-50] }]) run(2500, { ...tags, BB: () => [-50] });
  run(3000);
  expect(passes).toMatchObject([{ count: 2, ignored: [], tags: [{ epc: 'AA', count: 150 }, { epc: 'BB' }] }]);
});

it('leaves out a tag that went through just before the load that broke the beam', () => {
  const { run, blocked, epcs, ignored } = door({ trigger: 'signal' });
  run(1500, { BB: inward });
  run(1500, { AA: part(inward, 0, 0.4) });
  blocked(1000, { AA: part(inward, 0.4, 0.6) });
  run(3000, { AA: part(inward, 0.6, 1.4) });
  expect([epcs(), ignored()]).toEqual([[['AA']], [{ BB: 'earlier' }]]);
});

it('keeps a load that stands in the door for as long as the signal lasts', () => {
  const { run, signal, passes } = door({ trigger: 'signal' });
  signal(true);
  run(2000, load('A', part(inward, 0, 0.5)));
  run(40_000, load('A', part(inward, 0.5, 0.5)));
  run(2000, load('A', part(inward, 0.5, 1)));
  signal(false);
  run(3000);
  expect(passes).toMatchObject([{ count: 5, direction: 'in', tags: { 0: { count: expect.closeTo(1720, -2) } } }]);
});

it('spaces the reads of one message by their own times, and keeps their order through a step of the clock', () => {
  const reads = [100, 400, -1600, -1500].map((time) => ({ reader: 'a', time }));
  const times = timesOf([...reads, { reader: 'b', time: 9e9 }], 1000);
  expect(times.map(Math.round)).toEqual([600, 900, 900, 1000, 1000]);
  expect(times.every((time, i) => i === 0 || time > times[i - 1])).toBe(true);
});

it.each(['read', 'signal'])('gets the directions of simulated passes right, opened by %s', (trigger) => {
  const { tags, passes, parkedReported } = measureDirection({ Portal, seeded }, { passes: 150, seed: 77, trigger });
  for (const { right, unknown, wrong, missed } of [tags, passes]) {
    const all = right + unknown + wrong + missed;
    expect((right + unknown) / all).toBeGreaterThanOrEqual(0.99);
    expect(unknown / all).toBeLessThan(0.05);
  }
  expect(parkedReported).toBe(0);
});
