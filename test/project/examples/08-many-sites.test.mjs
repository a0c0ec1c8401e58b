import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { expect, onTestFinished } from 'vitest';
import { deployed, LONG, modelsFor, onEachModel, plays } from '../../support/examples.mjs';
import { freePort } from '../../support/scratch.mjs';

plays(['08', '09'], async (siteFlows, collectorFlows) => {
  const port = await freePort();
  const onPort = (flows) => flows.map((node) => (node.type === 'mqtt-broker' ? { ...node, port } : node));
  const settings = { mqttReconnectTime: 200 };
  const withTopics = collectorFlows.map((node) => (node.name === 'site status' ? { ...node, complete: 'true' } : node));
  const { of } = await deployed(onPort(withTopics), { settings });
  const broker = await Aedes.createBroker();
  const server = createServer(broker.handle);
  onTestFinished(() => new Promise((resolve) => broker.close(() => server.close(resolve))));
  const listening = once(server, 'listening').then(() => Date.now());
  const models = modelsFor(siteFlows);
  const queued = new Set();

  function adapt(copy, model) {
    copy[0].env.find(({ name }) => name === 'SITE').value = model;
    return onPort(copy);
  }

  async function atSite({ status, named }, model) {
    // The broker starts only when the first arrivals wait at every site.
    const waiting = () => Number(/(\d+) waiting/.exec(status[named('to the collector')]?.text)?.[1] ?? 0);
    await expect.poll(waiting, LONG).toBeGreaterThan(0);
    const early = waiting();
    if (queued.add(model).size === models.length) server.listen(port, '127.0.0.1');
    const upSince = await listening;

    const events = () => of('tag event').filter(({ site }) => site === model);
    await expect.poll(() => events().length, LONG).toBeGreaterThanOrEqual(early);
    expect(events()[0]).toMatchObject({ reader: 'dock-1', key: expect.any(String) });
    expect(events()[early - 1].time).toBeLessThanOrEqual(upSince);
    await expect.poll(waiting, LONG).toBe(0);
    // Each tag's events take turns from an arrival on, so none is lost or repeated.
    for (const own of Object.values(Object.groupBy(events(), ({ epc }) => epc))) {
      expect(own.map(({ event }) => event)).toEqual(own.map((_, i) => (i % 2 ? 'left' : 'arrived')));
    }
  }

  await onEachModel(siteFlows, atSite, { adapt, settings });
  // A status is retained, so a collector that subscribes just as it is published may get it twice.
  const statuses = () => new Set(of('site status').map(({ topic, payload }) => `${topic} ${payload}`));
  await expect.poll(statuses, LONG).toEqual(new Set(models.map((model) => `rfid/${model}/status online`)));
});
