// The outbox in a real Node-RED, with a shipping event of 12 tags as each message. docs/performance.md has the method.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { built } from './built.mjs';
import { HOST, sleep, startNodeRed, until } from './harness.mjs';

const { encodeEpc } = built('index');
const { alone, eventOf } = built('epcis/event');
const WAITING = 100_000;
const SETTLE_MS = 20_000;

const tags = Array.from({ length: 12 }, (_, i) => ({ epc: encodeEpc(`urn:epc:id:sgtin:9521141.012345.${1000 + i}`) }));
const pass = { id: 'bench', direction: 'out', end: Date.now(), tags };
const payload = alone(eventOf(pass, { readPoint: 'urn:epc:id:sgln:9521141.00001.door1' }).event);
const box = (...to) => ({ id: 'box', type: 'caen-outbox', timeout: 3_600_000, wires: [to] });

/** V8 gives back the room that a burst of work took only after a collection and some quiet. */
async function settledMemory(red) {
  await red.sample('?gc=1');
  await sleep(SETTLE_MS);
  return (await red.sample('?gc=1')).rss / 1e6;
}

async function storedEachSecond(red) {
  const start = performance.now();
  await red.deploy([
    box(),
    { id: 'feeder', type: 'bench-feeder', count: WAITING, payload, wires: [['box']] },
    { id: 'stored', type: 'complete', scope: ['box'], wires: [['feeder', 'sink']] },
  ]);
  await until(async () => (await red.sample()).messages === WAITING);
  return (WAITING * 1000) / (performance.now() - start);
}

async function deliveredEachSecond(red) {
  let delivered = 0;
  const server = createServer((request, response) => {
    request.resume().on('end', () => response.writeHead(201).end(() => delivered++));
  });
  await once(server.listen(0, HOST), 'listening');
  try {
    const url = `http://${HOST}:${server.address().port}/events`;
    await red.deploy([
      box('post'),
      { id: 'post', type: 'http request', method: 'POST', url, persist: true, wires: [['box']] },
    ]);
    await sleep(5000);
    const [before, start] = [delivered, performance.now()];
    await sleep(10_000);
    return ((delivered - before) * 1000) / (performance.now() - start);
  } finally {
    await red.deploy([]);
    server.close().closeAllConnections();
  }
}

export async function outbox() {
  const red = await startNodeRed();
  await red.deploy([box('sink')]);
  const empty = await settledMemory(red);
  const stored = await storedEachSecond(red);
  await red.deploy([box('sink')]);
  const filled = (await settledMemory(red)) - empty;
  await red.restart();
  const restarted = (await settledMemory(red)) - empty;
  const { firstAfter } = await red.sample();
  const delivered = await deliveredEachSecond(red);
  const memory = (more) => [`${more.toFixed(1)} MB more than ${empty.toFixed(1)} MB`, more <= 20];
  return [
    ['Messages stored by an outbox', `${Math.round(stored)} a second`, stored >= 1000],
    ['Messages delivered over HTTP', `${Math.round(delivered)} a second`, delivered >= 300],
    ['Memory with 100,000 waiting, after storing them', ...memory(filled)],
    ['Memory with 100,000 waiting, after a restart', ...memory(restarted)],
    ['From the start of the flows to the first of 100,000', `${Math.round(firstAfter)} ms`, firstAfter < 2000],
  ];
}
