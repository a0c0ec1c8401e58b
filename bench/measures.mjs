// Each measure gives rows of [what, figure, whether it meets its bound]. docs/performance.md has the method.
import { once } from 'node:events';
import { connect } from 'node:net';
import { built } from './built.mjs';
import { measureDirection } from './door-model.mjs';
import { HOST, inventories, median, round, sleep, startLoad, startNodeRed, sustained, until } from './harness.mjs';
import { tableOf, tables } from './names.mjs';
import { onlyTag } from './only-tag.mjs';
import { simulator } from './simulator.mjs';
import { trackerReaders, trackerTags } from './tracker.mjs';
import { portal, portalHeap } from './portal.mjs';

const { Reader } = built('index');
const { encodeRequest, prepare } = built('protocol/codec');
const TURNS = 15;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;

/** Takes the measures in turn, so that a slow spell of the machine hits them alike. Gives the figures of each. */
async function inTurn(...measures) {
  const runs = [];
  for (let i = 0; i < TURNS; i++) for (const [j, measure] of measures.entries()) (runs[j] ??= []).push(await measure());
  return runs;
}

/** A row for the median of the turns' ratios, with the medians behind it. */
function ratioRow(what, over, under, unit, meets) {
  const ratio = median(over.map((figure, turn) => figure / under[turn]));
  return [what, `${ratio.toFixed(2)} (${round(median(over))} and ${round(median(under))} ${unit})`, meets(ratio)];
}

async function withReader(port, work) {
  const reader = new Reader({ host: HOST, port });
  await reader.connect();
  return work(reader).finally(() => reader.close());
}

async function msEach(count, step) {
  const start = performance.now();
  for (let i = 0; i < count; i++) await step();
  return (performance.now() - start) / count;
}

async function bareRoundTrip(port, count) {
  const socket = connect({ port, host: HOST, noDelay: true });
  await once(socket, 'connect');
  const request = encodeRequest(prepare('GetPower'), 1);
  let answered;
  socket.on('data', () => answered());
  return msEach(count, () => new Promise((resolve) => ((answered = resolve), socket.write(request)))).finally(() =>
    socket.destroy(),
  );
}

export const MEASURES = {
  async reads() {
    const [{ ports }, red] = [await startLoad({}), await startNodeRed()];
    const bareWith = (batch, ownIds) => () =>
      red.rate('messages', [{ id: 'bare', type: 'bench-bare', batch, ownIds, wires: [['sink']] }]);
    const alone = () =>
      withReader(ports[0], async (reader) => {
        let reads = 0;
        reader.stream({}, () => reads++);
        await sleep(250);
        reads = 0;
        const ms = await msEach(1, () => sleep(750));
        return (reads * 1000) / ms;
      });
    const [flow, library, withIds, ...bares] = await inTurn(
      () => red.rate('messages', inventories(ports, {})),
      alone,
      bareWith(100, true),
      bareWith(100),
      bareWith(1000),
    );
    const [bare] = bares.sort((a, b) => median(b) - median(a));
    return [
      ratioRow('Reads through a flow, over a bare node', flow, bare, 'a second', (ratio) => ratio >= 0.6),
      ratioRow('The same, if that node makes IDs as ours do', flow, withIds, 'a second', (ratio) => ratio >= 0.45),
      ratioRow('Library alone, over that bare node', library, bare, 'a second', (ratio) => ratio >= 3),
    ];
  },

  async names() {
    const [{ ports }, red] = [await startLoad({}), await startNodeRed()];
    const table = { id: 'table', type: 'caen-items', table: tableOf(1000) };
    const flowWith = (settings) => () => red.rate('messages', [table, ...inventories(ports, settings)]);
    const [bare, gs1, items, both] = await inTurn(
      () => red.rate('messages', [{ id: 'bare', type: 'bench-bare', batch: 1000, wires: [['sink']] }]),
      flowWith({ gs1: true }),
      flowWith({ items: 'table' }),
      flowWith({ gs1: true, items: 'table' }),
    );
    return Object.entries({ gs1, items, 'gs1 and items': both }).map(([what, rates]) =>
      ratioRow(`Reads with ${what}, over a bare node`, rates, bare, 'a second', (ratio) => ratio >= 0.6),
    );
  },

  tables,

  async command() {
    const [port] = (await startLoad({})).ports;
    const micro = async (ms) => 1000 * (await ms);
    const [bare, library] = await inTurn(
      () => micro(bareRoundTrip(port, 10_000)),
      () => micro(withReader(port, (reader) => msEach(10_000, () => reader.command('GetPower')))),
    );
    return [ratioRow('Command round trip, over a bare socket', library, bare, 'µs', (ratio) => ratio <= 3)];
  },

  async pause() {
    const [port] = (await startLoad({ rate: 1000, delay: 5 })).ports;
    const trip = await bareRoundTrip(port, 200);
    const lost = await withReader(port, async (reader) => {
      const stream = reader.stream({}, () => undefined);
      await sleep(200);
      const before = stream.presumed;
      const each = await msEach(50, () => reader.command('GetPower').then(() => sleep(100)));
      return each - (stream.presumed - before) / 50;
    });
    // A fixed sleep of any use would add at least one more round trip.
    return [
      [
        'Listening time lost to one command',
        `${(lost / trip).toFixed(1)} round trips (${lost.toFixed(1)} and ${trip.toFixed(1)} ms)`,
        lost / trip < 4,
      ],
    ];
  },

  async readers() {
    const [load, red] = [await startLoad({ readers: 100, rate: 1000, tags: 200 }), await startNodeRed()];
    await red.deploy(inventories(load.ports, { output: 'presence' }));
    const { figure, keptUp, peakRss } = await sustained(load, red);
    return [['100 readers with presence', figure, keptUp && peakRss < 300e6]];
  },

  async presence() {
    const red = await startNodeRed();
    const loads = [await startLoad({ tags: 10_000 }), await startLoad({ tags: 100_000 })];
    const nanoseconds = async ({ ports }) =>
      1e9 / (await red.rate('reads', inventories(ports, { output: 'presence' }), 2000));
    const [few, many] = await inTurn(...loads.map((load) => () => nanoseconds(load)));
    return [ratioRow('Time per read with 100,000 tags, over 10,000', many, few, 'ns', (ratio) => ratio <= 1.5)];
  },

  async heap() {
    const [load, red] = [await startLoad({ readers: 100, dropAfter: 10_000 }), await startNodeRed()];
    await red.deploy(inventories(load.ports, {}, { output: 'presence' }, { output: 'list' }));
    const heapAfter = async (share) => {
      await load.pause(false);
      await until(() =>
        red.sample().then(({ reads, reconnects }) => reads >= 1e7 * share && reconnects >= 1000 * share),
      );
      await load.pause(true);
      await sleep(4000);
      return (await red.sample('?gc=1')).heap;
    };
    const [early, late] = [await heapAfter(0.1), await heapAfter(1)];
    return [
      [
        'Heap after 10 million reads and 1,000 reconnects, over a tenth',
        `${(late / early).toFixed(2)} (${megabytes(late)} and ${megabytes(early)})`,
        late / early <= 1.1,
      ],
    ];
  },

  trackerReaders,
  trackerTags,
  portal,
  portalHeap,

  simulator,
  onlyTag,

  direction() {
    const library = { ...built('index'), ...built('simulator/random') };
    return [
      ['read', 0.3],
      ['signal', 0.3],
      ['read', 0.6],
    ].map(([trigger, missRate]) => {
      // The thresholds were chosen on seeds 1 to 10.
      const scores = Array.from({ length: 20 }, (_, i) =>
        measureDirection(library, { passes: 100, seed: 101 + i, trigger, missRate }),
      );
      const sum = (pick) => scores.reduce((total, score) => total + pick(score), 0);
      const [tags, passes] = ['tags', 'passes'].map((kind) => {
        const all = sum((score) => Object.values(score[kind]).reduce((a, b) => a + b));
        const [unknown, bad] = [
          sum((score) => score[kind].unknown) / all,
          sum((score) => score[kind].wrong + score[kind].missed) / all,
        ];
        return {
          text: `${round(all)} ${kind}: ${(100 * bad).toFixed(2)}% wrong or missed, ${(100 * unknown).toFixed(1)}% unknown`,
          unknown,
          bad,
        };
      });
      const others = `${sum((score) => score.parkedReported)} parked reported; ${sum((score) => score.straysWithDirection)} of ${round(sum((score) => score.strays))} strays given a direction`;
      const good = [tags, passes].every(({ unknown, bad }) => bad <= 0.01 && (unknown < 0.05 || missRate > 0.3));
      return [
        `Direction, opened by ${trigger}, ${missRate * 100}% of reads missed`,
        `${tags.text}; ${passes.text}; ${others}`,
        good,
      ];
    });
  },
};
