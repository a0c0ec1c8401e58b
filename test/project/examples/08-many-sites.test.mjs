import { once } from 'node:events';
import { createServer } from 'node:net';
import { Aedes } from 'aedes';
import { expect, onTestFinished } from 'vitest';
import { deployed, LONG, plays } from '../../support/examples.mjs';

plays(['08', '09'], async (site, collector) => {
  const broker = await Aedes.createBroker();
  const server = createServer(broker.handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => new Promise((resolve) => broker.close(() => server.close(resolve))));
  const onPort = (flows) =>
    flows.map((node) => (node.type === 'mqtt-broker' ? { ...node, port: server.address().port } : node));
  const { of } = await deployed(onPort(collector));
  await deployed(onPort(site));
  await expect.poll(() => of('site status')).toEqual(['online']);
  await expect
    .poll(() => of('tag event')[0], LONG)
    .toMatchObject({ site: 'site-a', reader: 'dock-1', event: expect.stringMatching(/arrived|left/) });
});
