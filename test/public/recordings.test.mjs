import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { load } from '../support/flow.mjs';
import { recorded, scoreOf } from '../support/recordings.mjs';
import { scratchFolder, sleep } from '../support/scratch.mjs';

let scores;
beforeAll(() => void (scores = scoreOf()), 120_000);

it.each([
  ['conveyor, portal by signal', 'exact', 19],
  ['conveyor with sides swapped, portal by signal', 'exact', 19],
  ['one box at a time, portal by signal', 'exact', 20],
  ['walk, portal by signal', 'right', 28],
])('%s: %s is at least %i', (name, figure, least) => expect(scores[name][figure]).toBeGreaterThanOrEqual(least));

it.each([
  ['conveyor, portal by read', 'inNoPass', 5],
  ['conveyor, portal by signal', 'medianDelay', 3000],
  ['one box at a time, portal by read', 'passesSent', 23],
  ['walk, portal by signal', 'wrong', 0],
  ['rest then walk (spliced), portal by read', 'absent', 2],
  ['board, presence', 'movedPerTagHour', 22],
  ['ward, presence', 'movedPerLyingHour', 40],
  ['conveyor, presence', 'missed', 10],
])('%s: %s is at most %i', (name, figure, most) => expect(scores[name][figure]).toBeLessThanOrEqual(most));

it('has at most 5 tags missing or foreign on the conveyor, and 15 still tags in passes', () => {
  const { missing, foreign } = scores['conveyor, portal by signal'];
  const still = ['halt', 'grid', 'board'].map((set) => scores[`${set}, portal`].reportedBySignal);
  expect(missing + foreign).toBeLessThanOrEqual(5);
  expect(still.reduce((a, b) => a + b)).toBeLessThanOrEqual(15);
});

it('plays a minute of the conveyor as bytes into a flow with a watched pin', { timeout: 120_000 }, async () => {
  const [{ reads, crossings, boxes }] = recorded('conveyor');
  // From between two boxes to between two others.
  const [from, to] = [14_000, 73_000];
  const carried = crossings.filter(({ start }) => start > from && start < to);
  const lines = [
    ...reads.map(({ time, epc, antenna, rssi }) => ({ time, epc, antenna, rssi })),
    ...carried.flatMap(({ start, stop }) => [
      { time: start, pin: 0, level: true },
      { time: stop, pin: 0, level: false },
    ]),
  ].filter(({ time }) => time >= from && time < to);
  const file = join(scratchFolder(), 'conveyor.jsonl');
  writeFileSync(
    file,
    lines
      .sort((a, b) => a.time - b.time)
      .map((line) => `${JSON.stringify(line)}\n`)
      .join(''),
  );

  const portal = { type: 'caen-portal', outer: '2, 3', inner: '0' };
  const { payloads, side, caught } = await load(
    [
      { id: 'reads', type: 'caen-inventory', mode: 'continuous', wires: [['n', 'byRead']] },
      { id: 'barrier', type: 'caen-gpio', mode: 'watch', pin: 0, wires: [['n']] },
      { ...portal, trigger: 'signal' },
      { ...portal, id: 'byRead', wires: [['side']] },
    ],
    { reader: { transport: 'simulator', simRecording: file } },
  );
  await sleep(to - from + 5000);

  const wanted = carried.map(({ box }) => ({ direction: 'in', interrupted: false, epcs: boxes[box].toSorted() }));
  const brief = ({ direction, interrupted, tags }) => ({
    direction,
    interrupted,
    epcs: tags.map(({ epc }) => epc).sort(),
  });
  expect(caught).toEqual([]);
  expect(payloads().map(brief)).toEqual(wanted);
  // With no signal, the ends of the boxes before and after this minute may make passes too.
  const crossed = payloads(side).filter(({ direction }) => direction === 'in');
  expect(crossed.map(brief)).toEqual(
    wanted.map(({ epcs, ...pass }) => ({ ...pass, epcs: expect.arrayContaining(epcs) })),
  );
});
