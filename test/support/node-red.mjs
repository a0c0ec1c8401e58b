// A real Node-RED in its own process, driven through its admin API.
import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { linkPackage, spawnNodeRed } from '../../scripts/node-red.mjs';
import { readJson, root } from '../../scripts/paths.mjs';
import { freePort, scratchFolder } from './scratch.mjs';

export const EXAMPLES = readdirSync(join(root, 'examples')).map((file) => file.replace('.json', ''));
export const example = (start) => readJson('examples', `${EXAMPLES.find((name) => name.startsWith(start))}.json`);

/** With a `userDir` it uses the package that is installed there. */
export async function startNodeRed({ flows = [], settings, userDir, port, onEnd = onTestFinished, ...options } = {}) {
  if (!userDir) linkPackage((userDir = scratchFolder(onEnd)));
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flows));
  port ??= await freePort();
  const all = { externalModules: { palette: { allowInstall: false } }, ...settings };
  const child = spawnNodeRed({ userDir, port, settings: all, stdio: 'pipe', ...options });
  const exited = once(child, 'exit');
  onEnd(() => (child.kill(), exited));
  const red = { url: `http://127.0.0.1:${port}`, log: '', userDir, stop: (signal) => (child.kill(signal), exited) };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (red.log += chunk));
  await vi.waitFor(
    () => {
      if (!/Started flows|Flussi avviati/.test(red.log)) throw new Error(`Node-RED has not started:\n${red.log}`);
    },
    { timeout: 45_000 },
  );
  red.post = (path, body, headers) =>
    fetch(red.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify(body ?? {}),
    });
  return red;
}

/** What the editor would get: debug messages by the name of their node, and statuses by node ID. */
export async function watch(red) {
  const socket = new WebSocket(`${red.url.replace('http', 'ws')}/comms`);
  const seen = { debug: [], status: {} };
  socket.addEventListener('message', (event) => {
    for (const { topic, data } of JSON.parse(event.data)) {
      if (topic?.startsWith('status/')) seen.status[topic.slice(7)] = data;
      if (topic !== 'debug') continue;
      seen.debug.push({
        name: data.name,
        level: data.level,
        value: /^(Object|array)/.test(data.format) ? JSON.parse(data.msg) : data.msg,
      });
    }
  });
  await once(socket, 'open');
  socket.send(JSON.stringify({ subscribe: 'status/#' }));
  onTestFinished(() => socket.close());
  seen.of = (name) => seen.debug.filter((entry) => entry.name === name).map((entry) => entry.value);
  return seen;
}
