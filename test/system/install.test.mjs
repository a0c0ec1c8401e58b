// The package as users get it. These tests install from the npm registry.
import { exec, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { manifest, root } from '../../scripts/paths.mjs';
import { launch, openEditor, openPage } from '../support/browser.mjs';
import { ODD_FLOW, openAndSave } from '../support/dialogs.mjs';
import { example, startNodeRed, watch } from '../support/node-red.mjs';
import { freePort, scratchFolder } from '../support/scratch.mjs';

/** A user's shell has neither npm's variables nor this project's own Node.js. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cafile))|NODE_ENV|VITEST)/i.test(name)),
);
env.PATH = env.PATH.split(':')
  .filter((folder) => !folder.includes('node_modules'))
  .join(':');
const sh = async (command, cwd, extra) => (await promisify(exec)(command, { cwd, env: { ...env, ...extra } })).stdout;

const cleanups = [];
let browser, clone, packed;

/** A repository with the files of the work tree, as `git clone` would give them. */
async function freshClone(onEnd) {
  const folder = scratchFolder(onEnd);
  for (const file of (await sh('git ls-files -z --cached --others --exclude-standard', root)).split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  }
  await sh('git init -q && git add -A && git -c user.name=test -c user.email=test@example.org commit -qm test', folder);
  return folder;
}

beforeAll(async () => {
  browser = await launch();
  const keep = (cleanup) => cleanups.push(cleanup);
  clone = await freshClone(keep);
  const folder = scratchFolder(keep);
  [packed] = Object.values(JSON.parse(await sh(`npm pack --json --pack-destination "${folder}"`, root)));
  packed.path = join(folder, packed.filename);
});
afterAll(async () => {
  await browser.close();
  cleanups.forEach((cleanup) => cleanup());
});

it('packs only what runs', () => {
  const paths = packed.files.map(({ path }) => path);
  expect(
    paths.filter(
      (path) =>
        !/^(dist\/.*\.(js|html|json|svg)|dist\/src\/.*\.d\.ts|examples\/.*\.json|package\.json|README\.md|LICENSE)$/.test(
          path,
        ),
    ),
  ).toEqual([]);
  expect(paths).toContain(manifest.types);
});

const hosts = [
  { nodeRed: '5', node: '24' },
  { nodeRed: '4.1', node: '20' },
];

it.each(hosts.flatMap((host) => ['tarball', 'git'].map((source) => ({ ...host, source }))))(
  'installs from the $source and runs on Node-RED $nodeRed with Node $node',
  async ({ nodeRed, node, source }) => {
    const userDir = scratchFolder();
    writeFileSync(join(userDir, 'package.json'), '{}');
    await sh(`npm install node@${node} node-red@${nodeRed}`, userDir);
    const spec = source === 'git' ? `git+${pathToFileURL(clone)}` : packed.path;
    await sh(`npm install "${spec}"`, userDir, { PATH: `${join(userDir, 'node_modules/.bin')}:${env.PATH}` });
    const at = (path) => join(userDir, 'node_modules', path);
    const red = await startNodeRed({
      userDir,
      node: at('node/bin/node'),
      script: at('node-red/red.js'),
      flows: [...example('01'), ...ODD_FLOW],
    });
    expect(red.log).toMatch(new RegExp(`Node-RED version: v${nodeRed}\\.[^]*Node.js +version: v${node}\\.`));
    const seen = await watch(red);
    await expect.poll(() => seen.of('tag read')[0]?.epc).toMatch(/^30/);
    if (source === 'git') return;

    const page = await openEditor(browser, red);
    await page.evaluate(() => RED.sidebar.show('caen-rfid'));
    await page.waitForSelector('.caen-tag');
    if (nodeRed === '4.1') for (const { id } of ODD_FLOW.slice(1)) await openAndSave(page, id);
    expect(page.errors).toEqual([]);
    await page.context().close();
    expect(
      await (
        await fetch(`${red.url}/library/examples/flows/${manifest.name}`, { headers: { accept: 'application/json' } })
      ).text(),
    ).toContain('04 Dock door');
    expect(await sh('node_modules/.bin/caen-simulator --help', userDir)).toContain('--serial');
  },
);

it('gives a TypeScript program a typed Reader', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  await sh(`npm install "${packed.path}" @types/node@20`, folder);
  const program = `import { Reader, Simulator, simulatorTransport } from '${manifest.name}';
    const reader = new Reader({ transport: simulatorTransport(new Simulator()) }).open();
    const power: number = await reader.command('GetPower');
    const { model }: { model: string } = await reader.command('GetReaderInfo');
    const ids: string[] = (await reader.command('InventoryTag')).map((record) => record.id);
    // @ts-expect-error It has no such parameter.
    await reader.command('SetPower', { watts: 1 }).catch(() => undefined);
    console.log(power, model, ids.length > 0);
    await reader.close();`;
  writeFileSync(join(folder, 'main.mts'), program);
  await sh(
    `node "${join(root, 'node_modules/typescript/bin/tsc')}" --strict --module node16 --target es2022 --types node main.mts`,
    folder,
  );
  expect(await sh('node main.mjs', folder, { FORCE_COLOR: '0' })).toBe('500 SIMULATOR true\n');
});

it('starts from a fresh clone with npm start, and serves reads and the dashboard', async () => {
  const [cwd, port] = [await freshClone(), await freePort()];
  const child = spawn('npm', ['start'], { cwd, env: { ...env, PORT: port }, detached: true });
  const closed = once(child, 'close');
  onTestFinished(() => (process.kill(-child.pid), closed));
  let said = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (said += chunk));
  const url = `http://127.0.0.1:${port}`;
  await expect.poll(() => said, { timeout: 240_000 }).toContain(`Dashboard  ${url}/dashboard/rfid`);
  const seen = await watch({ url });
  await expect.poll(() => seen.of('tag read').length).toBeGreaterThan(0);
  const page = await openPage(browser, `${url}/dashboard/rfid`);
  await page.getByText('Forklift', { exact: true }).waitFor();
  // Pallets come and go with no button pressed.
  for (const load of [/^Delivery \d+ from/, /^Order \d+ for/])
    await page.getByText(load).first().waitFor({ timeout: 60_000 });
  expect([page.errors, await sh('git status --porcelain', cwd)]).toEqual([[], '']);
});
