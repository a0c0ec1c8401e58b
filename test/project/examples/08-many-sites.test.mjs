import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { expect, onTestFinished } from 'vitest';
import { deployed, LONG, plays } from '../../support/examples.mjs';
import { freePort } from '../../support/scratch.mjs';

plays(['08', '09'], async (siteFlows, collectorFlows) => {
  const port = await freePort();
  const onPort = (flows) => flows.map((node) => (node.type === 'mqtt-broker' ? { ...node, port } : node));
  const settings = { mqttReconnectTime: 200 };
  // The first tags arrive while there is neither a broker nor a collector.
  const site = await deployed(onPort(siteFlows), { settings });
  const waiting = () => Number(/(\d+) waiting/.exec(site.status[site.named('to the collector')]?.text)?.[1] ?? 0);
  await expect.poll(waiting, LONG).toBeGreaterThan(0);
  const { of } = await deployed(onPort(collectorFlows), { settings });
  const [early, upSince] = [waiting(), Date.now()];
  const broker = await Aedes.createBroker();
  const server = createServer(broker.handle).listen(port, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise((resolve) => broker.close(() => server.close(resolve))));

  await expect.poll(() => of('site status')).toEqual(['online']);
  await expect.poll(() => of('tag event').length, LONG).toBeGreaterThanOrEqual(early);
  await expect.poll(waiting, LONG).toBe(0);
  const events = of('tag event');
  expect(events[0]).toMatchObject({ site: 'site-a', reader: 'dock-1', key: expect.any(String) });
  expect(events.slice(0, early).filter(({ time }) => time > upSince)).toEqual([]);
  // Each tag's events take turns from an arrival on, so none is lost or repeated.
  for (const own of Object.values(Object.groupBy(events, ({ epc }) => epc))) {
    expect(own.map(({ event }) => event)).toEqual(own.map((_, i) => (i % 2 ? 'left' : 'arrived')));
  }
});
