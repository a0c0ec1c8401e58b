// The two "Many sites" examples on a real broker. Only the sites' readers and the collector's last node are replaced.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mosquitto } from '../support/mosquitto.mjs';
import { example, startNodeRed } from '../support/node-red.mjs';
import { scratchFolder, sleep } from '../support/scratch.mjs';

const SITES = { 'site-a': 3334, 'site-b': 3333, 'site-c': 3333 };
const SOON = { timeout: 120_000, interval: 100 };

const on = (port, flows) => flows.map((node) => (node.type === 'mqtt-broker' ? { ...node, port } : node));
const added = (flows, nodes) => [...flows, ...nodes.map((node) => ({ z: flows[0].id, x: 0, y: 0, ...node }))];
const outboxOf = (flows) => flows.find(({ type }) => type === 'caen-outbox');

/** A POST of a list of events puts them in the outbox, and a GET lists it. */
function siteFlows(port, site) {
  const flows = on(port, example('08')).filter(({ type }) => !['caen-reader', 'caen-inventory'].includes(type));
  flows[0].env.find(({ name }) => name === 'SITE').value = site;
  const outbox = Object.assign(outboxOf(flows), { timeout: 500, retryAfter: 10 });
  outbox.wires[2] = ['reply'];
  const set = (p, to) => [{ t: 'set', p, pt: 'msg', to, tot: 'str' }];
  return added(flows, [
    { id: 'post', type: 'http in', url: '/events', method: 'post', wires: [['topic', 'reply']] },
    { id: 'topic', type: 'change', rules: set('topic', 'dock-1/arrived'), wires: [['split']] },
    { id: 'split', type: 'split', wires: [[outbox.id]] },
    { id: 'get', type: 'http in', url: '/events', method: 'get', wires: [['list']] },
    { id: 'list', type: 'change', rules: set('action', 'list'), wires: [[outbox.id]] },
    { id: 'reply', type: 'http response', wires: [] },
  ]);
}

/** "Your system" ends in a file. */
function collectorFlows(port, filename) {
  const flows = on(port, example('09')).filter(({ type }) => type !== 'debug');
  flows.find(({ name }) => name === 'your system').wires = [['file']];
  const file = { filename, filenameType: 'str', appendNewline: true, overwriteFile: 'false', encoding: 'none' };
  return added(flows, [{ id: 'file', type: 'file', ...file, wires: [[outboxOf(flows).id]] }]);
}

async function restartable(flows) {
  const host = { stop: (signal) => host.red.stop(signal) };
  host.start = async () => {
    host.red = await startNodeRed({ flows, userDir: host.red?.userDir, settings: { mqttReconnectTime: 200 } });
  };
  await host.start();
  return host;
}

it('delivers 10,000 events of three sites in order, while each part is stopped and killed', async () => {
  const broker = await mosquitto();
  const file = join(scratchFolder(), 'events.jsonl');
  const received = () => (existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : []);
  const sites = await Promise.all(Object.keys(SITES).map((site) => restartable(siteFlows(broker.port, site))));
  const waiting = async ({ red }) => (await (await fetch(`${red.url}/events`)).json()).waiting;
  // With no collector yet, so that each site's count shows when all are stored.
  for (const [i, count] of Object.values(SITES).entries()) {
    await sites[i].red.post(
      '/events',
      Array.from({ length: count }, (_, n) => ({ n })),
    );
    await expect.poll(() => waiting(sites[i]), SOON).toBe(count);
  }
  const collector = await restartable(collectorFlows(broker.port, file));

  // Each outage comes while events are on their way.
  for (const [part, signal] of [sites[0], collector, broker].flatMap((each) => [
    [each, 'SIGKILL'],
    [each, 'SIGTERM'],
  ])) {
    const ours = () => received().filter((line) => line.includes('site-a')).length;
    const before = ours();
    await expect.poll(ours, SOON).toBeGreaterThan(before + 100);
    expect(await waiting(sites[0])).toBeGreaterThan(0);
    await part.stop(signal);
    await part.start();
  }
  await expect.poll(() => Promise.all(sites.map(waiting)), SOON).toEqual([0, 0, 0]);
  await expect.poll(() => new Set(received()).size, SOON).toBe(10_000);
  await sleep(1000);

  // The collector's own outbox may hand on once more what it was handing on when it was stopped or killed.
  const lines = received();
  const events = lines.filter((line, i) => line !== lines[i - 1]).map((line) => JSON.parse(line));
  expect(lines.length - events.length).toBeLessThanOrEqual(2);
  for (const [site, count] of Object.entries(SITES)) {
    expect(events.filter((event) => event.site === site).map(({ n }) => n)).toEqual([...Array(count).keys()]);
  }
});
