// The processes of a benchmark. Everything listens on 127.0.0.1, and ends with the measure that started it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOST, linkPackage, spawnNodeRed } from '../scripts/node-red.mjs';
import { root } from '../scripts/paths.mjs';
import { freePort } from '../scripts/ports.mjs';

export { HOST, sleep };
export const round = (number) => Math.round(number).toLocaleString('en-US');
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const running = [];
export async function endAll() {
  for (const end of running.splice(0).reverse()) await end();
}

export async function until(check, seconds = 180) {
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(50)) if (await check()) return;
  throw new Error('The benchmark did not get there in time.');
}

export async function startLoad(options) {
  const child = fork(join(root, 'bench/load.mjs'), [JSON.stringify(options)]);
  running.push(() => (child.kill(), once(child, 'exit')));
  const [ports] = await once(child, 'message');
  /** Gives the reads sent so far. */
  const pause = async (paused) => (child.send(paused), (await once(child, 'message'))[0]);
  return { ports, pause };
}

export async function startNodeRed() {
  const userDir = mkdtempSync(join(tmpdir(), 'caen-bench-'));
  linkPackage(userDir);
  const port = await freePort();
  // The dashboard is only a dev dependency, and would count towards the memory.
  const settings = {
    nodesDir: join(root, 'bench/nodes'),
    externalModules: { palette: { denyList: ['@flowfuse/*'] } },
    logging: { console: { level: 'fatal' } },
  };
  const url = `http://${HOST}:${port}`;
  const sample = async (query = '') => (await fetch(`${url}/bench${query}`)).json();
  const started = async () => (await (await fetch(`${url}/flows/state`)).json()).state === 'start';
  let child;
  const stop = () => (child.kill(), once(child, 'exit'));
  function start() {
    child = spawnNodeRed({ userDir, port, settings, stdio: 'inherit' });
    return until(() => started().catch(() => false), 30);
  }
  running.push(() => stop().then(() => rmSync(userDir, { recursive: true })));
  await start();

  async function deploy(nodes) {
    const placed = [...nodes, { id: 'sink', type: 'bench-sink', wires: [] }].map((node) =>
      node.wires ? { z: 'tab', x: 0, y: 0, ...node } : node,
    );
    const body = JSON.stringify([{ id: 'tab', type: 'tab' }, ...placed]);
    await fetch(`${url}/flows`, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  }

  /** A counter's growth a second, over `ms`, after half as long of warming up. */
  async function rate(counter, nodes, ms = 750) {
    await deploy(nodes);
    await sleep(ms / 2);
    const before = await sample();
    await sleep(ms);
    const after = await sample();
    await deploy([]);
    return ((after[counter] - before[counter]) * 1000) / (after.time - before.time);
  }
  return { deploy, sample, rate, restart: () => stop().then(start) };
}

/** A reader on each port, with a continuous inventory for each of the settings. */
export const inventories = (ports, ...settings) =>
  ports.flatMap((port) => [
    { id: `r${port}`, type: 'caen-reader', name: 'Bench', host: HOST, port },
    ...settings.map((each, i) => ({
      id: `i${port}-${i}`,
      type: 'caen-inventory',
      reader: `r${port}`,
      mode: 'continuous',
      wires: [['sink']],
      ...each,
    })),
  ]);

/** Runs the deployed flow under the load for 30 s, and then lets it catch up. */
export async function sustained(load, red) {
  await sleep(5000);
  const before = await red.sample();
  await sleep(30_000);
  const after = await red.sample();
  const sent = await load.pause(true);
  await sleep(500);
  const { reads, peakRss, messages } = await red.sample();
  const perMs = (name) => (after[name] - before[name]) / (after.time - before.time);
  const [lost, rate, cores] = [sent - reads, perMs('reads') * 1000, perMs('cpu')];
  const figure = `${lost} of ${round(sent)} lost, ${round(rate)} a second, ${round(peakRss / 1e6)} MB, ${cores.toFixed(2)} of a core`;
  return { figure, keptUp: lost === 0 && rate > 99_000, peakRss, cores, messages };
}
