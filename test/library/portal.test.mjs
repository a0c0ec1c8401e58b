import { expect, it } from 'vitest';
import { measureDirection } from '../../bench/door-model.mjs';
import { seeded } from '../../src/simulator/random';
import { Portal } from '../../src/tracking/portal';
import { EPC, OTHER } from '../support/rig.mjs';

function door(options) {
  const passes = [];
  const usual = {
    trigger: 'read',
    quietTime: 2000,
    maxDuration: 60_000,
    closeDelay: 0,
    parkedAfter: 10_000,
    outer: [0],
    inner: [1],
  };
  const portal = new Portal({ ...usual, ...options }, (pass) => passes.push(pass));
  let time = 0;
  /** Each tag gives its levels at antennas 0 and 1, for a share of the duration from 0 to 1. */
  const run = (duration, tags = {}) => {
    for (const start = time; time < start + duration; portal.tick((time += 50))) {
      for (const [epc, levels] of Object.entries(tags)) {
        levels((time - start) / duration).forEach(
          (rssi, antenna) => rssi > -75 && portal.read({ epc, antenna, rssi, time }, time),
        );
      }
    }
  };
  return {
    passes,
    run,
    signal: (on) => portal.signal(on, time),
    epcs: () => passes.map(({ tags }) => tags.map(({ epc }) => epc)),
  };
}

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

it.each(['read', 'signal'])('gets the directions of simulated passes right, opened by %s', (trigger) => {
  const { tags, passes, parkedReported } = measureDirection({ Portal, seeded }, { passes: 150, seed: 77, trigger });
  for (const { right, unknown, wrong, missed } of [tags, passes]) {
    const all = right + unknown + wrong + missed;
    expect((right + unknown) / all).toBeGreaterThanOrEqual(0.99);
    expect(unknown / all).toBeLessThan(0.05);
  }
  expect(parkedReported).toBe(0);
});
