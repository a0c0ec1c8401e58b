import { expect, it, onTestFinished } from 'vitest';
import { MAX_HELD, TagData } from '../../src/reader/sensors/tag-data';

it("holds only so many reads for a reader that does not answer, and keeps each tag's order", () => {
  let jobs = 0;
  const reader = { exclusive: () => new Promise(() => jobs++), guarded: (step) => step() };
  const data = new TagData(reader, { bank: 'user', address: 0, length: 2, lostAfter: 60_000 });
  onTestFinished(() => data.close());
  const lastOf = new Map();
  let [delivered, disordered, mostHeld] = [0, 0, 0];
  const count = 3 * MAX_HELD;
  for (let time = 0; time < count; time++) {
    const read = { epc: String(time % 5000), source: 'Source_0', time };
    data.seen(read);
    data.add(read, () => {
      delivered++;
      if (read.data !== null || time < lastOf.get(read.epc)) disordered++;
      lastOf.set(read.epc, time);
    });
    mostHeld = Math.max(mostHeld, time + 1 - delivered);
  }
  data.close();
  expect({ delivered, disordered, mostHeld, jobs }).toEqual({
    delivered: count,
    disordered: 0,
    mostHeld: MAX_HELD,
    jobs: 8,
  });
});
