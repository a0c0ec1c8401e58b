import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { Reader } from '../../src';
import { MAX_CONNECTIONS } from '../../src/reader/notifications/listener';
import { EPC, readerFor, rig } from '../support/rig.mjs';
import { freePort, sleep } from '../support/scratch.mjs';
import { avp, bytes, splitAt, VECTORS } from '../support/vectors.mjs';

const REPORTS = VECTORS.filter(({ request }) => !request).map(({ reply }) => reply);
const KILL = bytes(`0001000000005358001A${avp(1, '0075')}${avp(0, '0000')}`);

async function notified({ reader }, options) {
  const [reads, states] = [[], []];
  const all = { owner: 'test', readInterval: 10, notifyInterval: 10, ...options };
  const notifications = reader.notifications(
    all,
    (read) => reads.push(read),
    (state) => states.push(state),
  );
  onTestFinished(() => notifications.close());
  await expect.poll(() => states.length).toBeGreaterThan(0);
  return { reads, states, notifications, events: () => reads.map(({ event }) => event) };
}

async function dial(port, localAddress) {
  const socket = connect({ port, host: '127.0.0.1', localAddress, noDelay: true })
    .on('error', () => undefined)
    .resume();
  onTestFinished(() => socket.destroy());
  await once(socket, 'connect');
  return socket;
}

const listenOnly = async (bench, options) =>
  notified(bench, { setup: false, listenPort: await freePort(), ...options });

it.each(['ReportBuffer', 'AdvancedReportBuffer'])(
  'sets a channel up, gets events as %s, and removes it',
  async (layout) => {
    const bench = await rig({}, { layout });
    const { reads, events, states, notifications } = await notified(bench, {
      eventMode: 'time',
      observedThreshold: 3,
      lostThreshold: 2,
    });
    expect(bench.sent('AllocateChannel')).toMatchObject([{ host: '127.0.0.1', port: states[0] }]);
    expect([bench.sim.device.stored.eventMode, bench.sim.device.source('Source_0').config.observedThreshold]).toEqual([
      1, 3,
    ]);
    await expect.poll(events).toEqual(['glimpsed', 'observed']);
    bench.sim.field.remove();
    await expect.poll(events).toEqual(['glimpsed', 'observed', 'lost']);
    expect(reads[0]).toMatchObject({ epc: EPC, reader: 'Dock', source: 'Source_0' });
    await notifications.close();
    expect([bench.sim.channels.channels.size, bench.sim.channels.triggers.size]).toEqual([0, 0]);
  },
);

it('reads on an input line only', async () => {
  const bench = await rig();
  const { reads } = await notified(bench, { triggerPin: 1 });
  await sleep(80);
  expect(reads).toEqual([]);
  bench.sim.setInput(1, true);
  await expect.poll(() => reads.length).toBeGreaterThan(0);
});

it.each([true, false])('comes back after a reconnect, with the reader restarted: %s', async (restart) => {
  const bench = await rig();
  await bench.reader.command('AllocateTrigger', { trigger: 'foreign', timer: 1000 });
  const { reads } = await notified(bench);
  await expect.poll(() => reads.length).toBe(2);
  if (restart) bench.sim.restart();
  bench.sim.dropLink();
  await expect.poll(() => reads.length).toBe(4);
  await sleep(700);
  expect(reads).toHaveLength(4);
  expect([bench.sim.channels.channels.size, bench.sim.channels.triggers.has('foreign')]).toEqual([1, !restart]);
});

it('clears leftovers that are tied to another source', async () => {
  const crashed = await rig({ reconnectDelay: 5000 });
  const first = await notified(crashed, { source: 'Source_2' });
  crashed.sim.dropLink();
  await expect.poll(() => crashed.reader.state).toBe('disconnected');
  await Promise.all([first.notifications.close(), crashed.reader.close()]);
  const next = readerFor({ host: '127.0.0.1', port: crashed.port });
  await next.reader.connect();
  await expect.poll((await notified(next)).events).toContain('observed');
});

it('takes frames split and joined anyhow, with noise between', async () => {
  const bench = await rig();
  const { states, events } = await listenOnly(bench);
  const socket = await dial(states[0]);
  for (const chunk of splitAt(bytes(`${REPORTS.join('')}FFFFFF${REPORTS[0]}`), [3, 50, 51, 230, 470])) {
    socket.write(chunk);
    await sleep(5);
  }
  await expect.poll(events).toEqual(Array(3).fill(['glimpsed', 'observed', 'lost']).flat());
  expect([bench.sent('AllocateChannel'), bench.reader.stats.droppedRecords]).toEqual([[], 1]);
});

it('gives up on a frame whose length was false, and takes the report behind it', async () => {
  const bench = await rig();
  const { states, events } = await listenOnly(bench);
  (await dial(states[0])).write(bytes(`00010000000053584000${avp(1, '0075')}0000300000FB${REPORTS[0]}`));
  await expect.poll(events, { timeout: 8000 }).toEqual(['glimpsed', 'observed', 'lost']);
}, 10_000);

it('hangs up at the kill message, and sets the channel up again', async () => {
  const bench = await rig();
  const socket = await dial((await notified(bench)).states[0]);
  socket.write(KILL);
  await once(socket, 'close');
  await expect.poll(() => bench.sent('AddReadTrigger').length).toBe(2);
});

it('takes a late kill message for that of the channel that it replaced', async () => {
  const bench = await rig({}, {}, (sim) => sim.field.remove());
  const { states } = await notified(bench);
  bench.sim.dropLink();
  await expect.poll(() => bench.sent('AddReadTrigger').length).toBe(2);
  await bench.reader.command('GetPower');
  (await dial(states[0])).write(KILL);
  await expect.poll(() => bench.sent('CheckSourceInChannel').length).toBe(1);
  await bench.reader.command('GetPower');
  expect(bench.sent('AddReadTrigger')).toHaveLength(2);
});

it.each([
  [undefined, 0],
  [['127.0.0.2'], 3],
])('with allowFrom %j takes %i reads from another address', async (allowFrom, count) => {
  const bench = await rig();
  const { states, reads } = await listenOnly(bench, { allowFrom });
  const socket = await dial(states[0], '127.0.0.2');
  await new Promise((resolve) => socket.end(bytes(REPORTS[0])).on('close', resolve));
  expect([reads.length, bench.warnings.length]).toEqual([count, count ? 0 : 1]);
});

it('limits connections in number and in idle time', async () => {
  const bench = await rig();
  const [port] = (await listenOnly(bench)).states;
  const sockets = [];
  for (let i = 0; i < MAX_CONNECTIONS + 3; i++) sockets.push(await dial(port));
  await expect.poll(() => sockets.filter(({ closed }) => !closed).length).toBe(MAX_CONNECTIONS);
  const idle = await dial((await listenOnly(bench, { idleTimeout: 100 })).states[0]);
  await expect.poll(() => idle.closed).toBe(true);
});

it('sets the channel up again when the reader has said nothing for the idle time', async () => {
  const bench = await rig({}, {}, (sim) => sim.field.remove());
  await notified(bench, { idleTimeout: 600 });
  await expect.poll(() => bench.sent('AddReadTrigger').length).toBe(2);
});

it('says that a port is in use', async () => {
  const bench = await rig();
  const { states } = await notified(bench, { listenPort: bench.port });
  expect(states).toMatchObject([
    { code: 'LISTEN_FAILED', message: expect.stringContaining(`Port ${bench.port} is already in use`) },
  ]);
});

it('points a reader without channels, and a serial one, to continuous inventory', async () => {
  const error = { code: 'UNSUPPORTED', message: expect.stringContaining('continuous') };
  expect((await notified(await rig({}, { channels: false }))).states).toMatchObject([error]);
  expect(() => new Reader({ serialPort: 'none' }).notifications({}, () => undefined)).toThrow(
    expect.objectContaining(error),
  );
});
