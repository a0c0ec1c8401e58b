// The measures of the portal. It runs on a made-up clock here, so a minute at a door takes a moment.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { built } from './built.mjs';
import { median, round } from './harness.mjs';

const { Portal } = built('index');
const { hexOf } = built('protocol/frames');
const { seeded } = built('simulator/random');
const READS_A_TAG = 10;
const [LOAD_MS, EVERY_MS] = [3000, 5000];
const id = Buffer.alloc(12);
/** Each read has a new string, as it has from the decoder. */
const epcOf = (number) => (id.writeUInt32BE(number, 8), hexOf(id, 0, id.length));

/** Of `tags` in range, one in ten goes through in each load, and the rest are parked. Gives the function that runs it. */
function door(trigger, tags) {
  const random = seeded(1);
  const rate = tags * READS_A_TAG;
  const [parked, carried] = [tags * 0.9, tags / 10];
  const sent = { passes: 0, tags: 0 };
  const portal = new Portal({ trigger, outer: [0], inner: [1], quietTime: 2000 }, ({ count }) => {
    sent.passes++;
    sent.tags += count;
  });
  let [time, firstOfLoad] = [0, tags];

  function tick() {
    const phase = time % EVERY_MS;
    if (phase === 0) firstOfLoad += carried;
    if (trigger === 'signal') portal.signal(phase >= 1000 && phase < 2000, time);
    for (let i = 0; i < rate / 20; i++) {
      const antenna = i & 1;
      const moving = phase < LOAD_MS && i % 4 < 2;
      const tag = moving ? firstOfLoad + Math.floor(random() * carried) : Math.floor(random() * parked);
      const level = moving ? -48 - 100 * (phase / LOAD_MS - (antenna ? 0.7 : 0.3)) ** 2 : -66;
      const rssi = Math.round(10 * (level + 2 * random())) / 10;
      portal.read({ epc: epcOf(tag), reader: 'Bench', antenna, rssi, time }, time + (1000 * i) / rate);
    }
    portal.tick((time += 50));
  }

  /** Gives the nanoseconds for each read. */
  return (seconds) => {
    const [start, before] = [performance.now(), sent.tags];
    for (let i = 0; i < seconds * 20; i++) tick();
    if (sent.tags === before) throw new Error('The portal sent no tags.');
    return ((performance.now() - start) * 1e6) / (seconds * rate);
  };
}

export function portal() {
  return ['read', 'signal'].flatMap((trigger) => {
    const doors = [2000, 20_000].map((tags) => door(trigger, tags));
    for (const run of doors) run(35);
    const turns = Array.from({ length: 5 }, () => doors.map((run) => run(5)));
    const rate = 1e9 / median(turns.map(([few]) => few));
    const ratio = median(turns.map(([few, many]) => many / few));
    return [
      [`Portal by ${trigger}, 2,000 tags`, `${round(rate)} reads a second`, rate >= 500_000],
      [`Portal by ${trigger}, time per read with 20,000 tags, over 2,000`, ratio.toFixed(2), ratio <= 1.5],
    ];
  });
}

export function portalHeap() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  return ['read', 'signal'].map((trigger) => {
    const run = door(trigger, 2000);
    const heapAfter = (seconds) => (run(seconds), collect(), process.memoryUsage().heapUsed / 1e6);
    const [early, late] = [heapAfter(120), heapAfter(1080)];
    run(10);
    const figure = `${(late / early).toFixed(2)} (${late.toFixed(1)} and ${early.toFixed(1)} MB)`;
    return [
      `Portal by ${trigger}, heap after 24 million reads and 50,000 tags, over a tenth`,
      figure,
      late / early <= 1.2,
    ];
  });
}
