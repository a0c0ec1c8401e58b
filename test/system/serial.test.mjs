// Through `serialport` and a real pair of pseudo-terminals, with the simulator's command at the far end.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, realpathSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { manifest, root } from '../../scripts/paths.mjs';
import { serialTransport } from '../../src/transport/serial';
import { flowOf, helper, load } from '../support/flow.mjs';
import { startNodeRed } from '../support/node-red.mjs';
import { readerFor, SHAPES, simulated } from '../support/rig.mjs';
import { scratchFolder } from '../support/scratch.mjs';

const CLI = join(root, manifest.bin['caen-simulator']);

function run(command, args) {
  const child = spawn(command, args);
  const exited = once(child, 'exit');
  child.end = () => (child.kill(), exited);
  onTestFinished(child.end);
  return child;
}

async function cable(folder = scratchFolder()) {
  const [near, far] = [join(folder, 'near'), join(folder, 'far')];
  const socat = run(
    'socat',
    [near, far].map((link) => `pty,raw,echo=0,link=${link}`),
  );
  await once(socat, 'spawn');
  await expect.poll(() => existsSync(near) && existsSync(far)).toBe(true);
  return { near, far, socat, folder };
}

async function simulator(...args) {
  const child = run(process.execPath, [CLI, ...args]);
  const [said] = await once(child.stdout, 'data');
  return { child, said: String(said) };
}

it.each(SHAPES)('streams and writes in the %s shape, and frees the port at a redeploy', async (shape) => {
  const { near, far } = await cable();
  await simulator('--serial', far, '--shape', shape);
  const reader = { transport: 'serial', serialPort: near, power: 200 };
  const nodes = [
    { id: 'i', type: 'caen-inventory', mode: 'continuous', wires: [['side']] },
    { type: 'caen-write', select: 'epc', bank: 'user' },
  ];
  const { side, ask, logged } = await load(nodes, { reader });
  await expect.poll(() => side.length).toBeGreaterThan(10);
  expect((await ask({ epc: side[0].payload.epc, payload: 'AB'.repeat(60) })).error).toBeUndefined();
  for (let i = 0; i < 5; i++) {
    await helper.setFlows(flowOf(nodes, reader), 'full');
    await expect.poll(() => helper.getNode('r').reader.stats.reads).toBeGreaterThan(0);
  }
  expect(logged('ERROR')).toEqual([]);
});

it('comes back when the device vanishes and returns', async () => {
  const first = await cable();
  const { child } = await simulator('--serial', first.far);
  const { reader, listen, states } = readerFor({ serialPort: first.near, timeout: 1000, heartbeat: 300 });
  const { reads } = listen();
  reader.open();
  await expect.poll(() => reads.length).toBeGreaterThan(0);
  await Promise.all([first.socat.end(), child.end()]);
  await expect.poll(() => reader.error?.message).toMatch(/does not exist/);
  reads.length = 0;
  await simulator('--serial', (await cable(first.folder)).far);
  await expect.poll(() => reads.length, { timeout: 20_000 }).toBeGreaterThan(0);
  expect(states).toEqual(['connecting', 'connected', 'disconnected', 'connected']);
});

const hold = async (path, data = () => undefined) => {
  const wire = await serialTransport(path, 115200).open(
    { data: () => data(wire), lost() {} },
    new AbortController().signal,
  );
  onTestFinished(() => wire.close());
};

it.each([
  ['busy', ({ near }) => hold(near), /is busy/],
  ['silent', ({ far }) => hold(far), /gives no answer.*baud rate/],
  // A pseudo-terminal has no baud rate, so the far end sends what a wrong one looks like.
  [
    'at another baud rate',
    ({ far }) => hold(far, (wire) => wire.write(Buffer.from('f8e080fe78', 'hex'))),
    /not the CAEN protocol.*baud rate/,
  ],
])('says that a port is %s', async (_, arrange, message) => {
  const ends = await cable();
  await arrange(ends);
  const { reader } = readerFor({ serialPort: ends.near, timeout: 200 });
  await expect.poll(() => reader.open().error?.message).toMatch(message);
});

it('finds the baud rate of a reader that is deployed with the wrong one, and gives the port back', async () => {
  const { near, far } = await cable();
  // A pseudo-terminal carries bytes at any rate, but tells the one that it was set to.
  const rate = () => spawnSync('stty', ['-F', near, 'speed'], { encoding: 'utf8' }).stdout.trim();
  const socket = connect((await simulated()).port, '127.0.0.1');
  const data = (bytes) => rate() === '921600' && socket.write(Buffer.from(bytes));
  const wire = await serialTransport(far, 115200).open({ data, lost() {} }, new AbortController().signal);
  socket.on('data', (bytes) => wire.write(bytes));
  onTestFinished(() => (socket.destroy(), wire.close()));
  const reader = { id: 'r', type: 'caen-reader', transport: 'serial', serialPort: near, baudRate: '115200' };
  const user = { id: 'n', z: 'tab', type: 'caen-command', reader: 'r', x: 0, y: 0, wires: [] };
  const red = await startNodeRed({ flows: [{ id: 'tab', type: 'tab' }, reader, user] });
  await expect.poll(rate).toBe('115200');
  const post = async (path) => (await red.post(`/caen/${path}`, reader)).json();
  expect(await post('test')).toMatchObject({ model: 'SIMULATOR', baudRate: 921600 });
  await expect.poll(rate).toBe('115200');
  expect(await post('diagnose')).toMatchObject({ complete: true, link: 'serial', baudRate: 921600 });
});

it('says that a permission is missing', async () => {
  const { near, folder } = await cable();
  chmodSync(realpathSync(near), 0);
  // Root may open anything, so the check runs as another user, from a folder that this user can read.
  chmodSync(folder, 0o755);
  for (const path of [
    'dist/src',
    ...['serialport', '@serialport', 'debug', 'ms', 'node-gyp-build'].map((name) => `node_modules/${name}`),
  ]) {
    cpSync(join(root, path), join(folder, path), { recursive: true, filter: existsSync });
  }
  const script = `if (process.getuid() === 0) process.setuid(65534);
    const reader = new (require('./dist/src').Reader)({ serialPort: 'near' }).open();
    reader.once('state', () => (console.log(reader.error.message), reader.close()));`;
  expect(spawnSync(process.execPath, ['-e', script], { cwd: folder, encoding: 'utf8' }).stdout).toMatch(
    /no permission.*dialout/,
  );
});

it('serves TCP on loopback from its command, and names a bad option', async () => {
  const { said } = await simulator('--port', '0', '--tags', '1');
  const { reader } = readerFor({ host: '127.0.0.1', port: Number(/127\.0\.0\.1:(\d+)/.exec(said)[1]) });
  expect(await reader.open().inventory()).toHaveLength(1);
  expect(spawnSync(process.execPath, [CLI, '--rate', 'fast'], { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--rate must be'),
  });
});
