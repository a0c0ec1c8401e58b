// The measures of the tracker, in a real Node-RED.
import { inventories, median, round, sleep, startLoad, startNodeRed, sustained, until } from './harness.mjs';

/** Each reader has a name, and so is a zone. */
const tracked = (ports) => [
  ...inventories(ports, { wires: [['tracker']] }).map((node) =>
    node.port ? { ...node, name: `Room ${node.port}` } : node,
  ),
  { id: 'tracker', type: 'caen-tracker', wires: [['sink']] },
];

export async function trackerReaders() {
  const load = await startLoad({ readers: 100, rate: 1000, tags: 200, ownTags: true });
  const red = await startNodeRed();
  await red.deploy(tracked(load.ports));
  const { figure, keptUp, peakRss, cores, messages } = await sustained(load, red);
  const met = keptUp && messages === 20_000 && peakRss < 350e6 && cores < 0.7;
  return [['100 readers into one tracker', `${figure}, ${round(messages)} events`, met]];
}

export async function trackerTags() {
  const sides = [];
  for (const tags of [10_000, 100_000]) {
    const [load, red] = [await startLoad({ tags }), await startNodeRed()];
    await red.deploy(tracked(load.ports));
    await until(async () => (await red.sample()).messages >= tags);
    await load.pause(true);
    sides.push({ load, red });
  }

  async function nanoseconds({ load, red }) {
    await load.pause(false);
    await sleep(300);
    const before = await red.sample();
    await sleep(1000);
    const after = await red.sample();
    await load.pause(true);
    await sleep(500);
    return ((after.time - before.time) * 1e6) / (after.reads - before.reads);
  }
  const turns = [];
  for (let i = 0; i < 9; i++) turns.push([await nanoseconds(sides[0]), await nanoseconds(sides[1])]);
  const ratio = median(turns.map(([few, many]) => many / few));
  const behind = [1, 0].map((side) => round(median(turns.map((turn) => turn[side])))).join(' and ');

  // The first message of a tracker with no reader is its answer to a snapshot, which waits for the store.
  const { red } = sides[1];
  const ask = {
    id: 'ask',
    type: 'inject',
    props: [{ p: 'action', v: 'snapshot', vt: 'str' }],
    once: true,
    onceDelay: 0.001,
  };
  const closing = performance.now();
  await red.deploy([tracked([]).at(-1)]);
  await sleep(100);
  await red.sample();
  const closeMs = performance.now() - closing;
  await sleep(3000);
  await red.deploy([{ ...ask, wires: [['tracker']] }, tracked([]).at(-1)]);
  await sleep(500);
  await until(async () => (await red.sample()).firstAfter > 0);
  const { firstAfter, firstLength } = await red.sample();
  return [
    ['Tracker, time per read with 100,000 tags, over 10,000', `${ratio.toFixed(2)} (${behind} ns)`, ratio <= 1.5],
    ['Tracker, a deploy that saves 100,000 tags', `${round(closeMs)} ms`, closeMs < 3000],
    [
      `Tracker, ${round(firstLength)} tags restored and sent as a snapshot`,
      `${round(firstAfter)} ms`,
      firstAfter < 3000 && firstLength === 100_000,
    ],
  ];
}
