// `npm start`, in a copy of the scripts that has a .demo/ of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { demoFlows, prepareDemo } from '../../scripts/demo.mjs';
import { root } from '../../scripts/paths.mjs';
import { example, EXAMPLES } from '../support/node-red.mjs';
import { freePort, scratchFolder } from '../support/scratch.mjs';

/** What `npm start` of release 0.1.0 wrote. */
const RELEASED = join(root, 'test/fixtures/demo-0.1.0');
const read = (...path) => readFileSync(join(...path), 'utf8');

function afterRelease(folder = scratchFolder()) {
  cpSync(RELEASED, folder, { recursive: true });
  return folder;
}

it('keeps the flows and the edited settings of the last release, on loopback, and says how to get the new demo', async () => {
  const [clone, port] = [scratchFolder(), await freePort()];
  for (const name of ['scripts', 'package.json']) cpSync(join(root, name), join(clone, name), { recursive: true });
  for (const name of ['dist', 'examples', 'node_modules']) symlinkSync(join(root, name), join(clone, name), 'junction');
  const demo = afterRelease(join(clone, '.demo'));
  const edited = read(demo, 'settings.js').replace('"127.0.0.1"', '"127.0.0.2", "httpAdminRoot": "/admin"');
  writeFileSync(join(demo, 'settings.js'), edited);

  const child = spawn(process.execPath, [join(clone, 'scripts/start.mjs')], { env: { ...process.env, PORT: port } });
  const closed = once(child, 'close');
  onTestFinished(() => (child.kill(), closed));
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
  await expect.poll(() => said, { timeout: 45_000 }).toContain('npm start -- --fresh');
  expect(said).toContain(`Editor     http://127.0.0.1:${port}/admin/`);
  await expect.poll(() => said).toMatch(/Dock 1.*connected/i);
  expect(said).not.toMatch(/\[error]/);
  expect((await fetch(`http://127.0.0.1:${port}/dashboard/rfid`)).status).toBe(200);
  expect([read(demo, 'settings.js'), read(demo, 'flows.json')]).toEqual([edited, read(RELEASED, 'flows.json')]);
});

it('writes the demo once, and then leaves its files alone', () => {
  const demo = scratchFolder();
  expect(prepareDemo(demo)).toEqual([]);
  expect(JSON.parse(read(demo, 'flows.json'))).toEqual(demoFlows());
  const edits = ['settings.js', 'flows.json'].map((name) => [name, `${read(demo, name)}\n`]);
  for (const [name, text] of edits) writeFileSync(join(demo, name), text);
  expect(prepareDemo(demo)).toEqual([]);
  for (const [name, text] of edits) expect(read(demo, name)).toBe(text);
});

it('sets old flows and their credentials aside with --fresh, each time in a new folder', () => {
  const demo = afterRelease();
  writeFileSync(join(demo, 'flows_cred.json'), '{}');
  const [note] = prepareDemo(demo, { fresh: true });
  const aside = note.replace('Your earlier flows are now in ', '');
  expect(JSON.parse(read(demo, 'flows.json'))).toEqual(demoFlows());
  expect(prepareDemo(demo, { fresh: true })).not.toEqual([note]);
  expect(readdirSync(aside).sort()).toEqual(['flows.json', 'flows_cred.json']);
  expect(read(aside, 'flows.json')).toBe(read(RELEASED, 'flows.json'));
  expect(read(demo, 'settings.js')).toMatch(/^\/\/ Yours to edit/);
});

it('has dashboard examples that stand alone, share only their base and theme, and look alike', () => {
  const pages = EXAMPLES.map(example).filter((flows) => flows.some(({ type }) => type === 'ui-page'));
  const isShared = ({ type }) => type === 'ui-base' || type === 'ui-theme';
  const copied = (flows) => ['style', 'readers'].map((name) => flows.find((node) => node.name === name).format);
  expect(pages).toHaveLength(5);
  for (const flows of pages) {
    expect(flows.filter(isShared)).toEqual(pages[0].filter(isShared));
    expect(copied(flows)).toEqual(copied(pages[0]));
    const named = new Set(JSON.stringify(flows).match(/(?<=")[\da-f]{16}(?=")/g));
    expect(named).toEqual(new Set(flows.map(({ id }) => id)));
  }
  const own = [example('01'), ...pages].flat().filter((node) => !isShared(node));
  expect(demoFlows()).toHaveLength(own.length + 2);
});
