import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { readWrites } from '../../src/store/folder';
import { CLEAR, Part } from '../../src/store/part';
import { Store } from '../../src/store/store';
import { scratchFolder, sleep } from '../support/scratch.mjs';

function opened(folder = join(scratchFolder(), 'store'), pace) {
  const store = new Store(folder, { retryMs: 30, ...pace });
  const faults = [];
  const part = new Part(store, 'a', (error) => faults.push(error?.code));
  const end = () => part.close().then(() => store.close());
  onTestFinished(end);
  return { folder, store, part, faults, end };
}

const failure = (pattern) => ({ code: 'STORE_FAILED', message: expect.stringMatching(pattern) });
const fileOf = (folder, ending) =>
  join(
    folder,
    'level',
    fs.readdirSync(join(folder, 'level')).find((name) => name.endsWith(ending)),
  );

function flip(file, share) {
  const bytes = fs.readFileSync(file);
  bytes[Math.floor(bytes.length * share)] ^= 1;
  fs.writeFileSync(file, bytes);
}

/** A closed store with 20 writes in a table file, and 20 more in its log. */
async function filled() {
  const { folder, store, part, end } = opened();
  for (let i = 0; i < 40; i++) {
    if (i === 20) await store.close();
    await part.write(Array.from({ length: 100 }, (_, j) => [`${i}.${j}`, `${Math.sin(i + j / 100)}`.repeat(3)]));
  }
  await end();
  return folder;
}

/** A script for another process, in which `part` is the part "a" of the built store. */
const script = (folder, body) => `
  const { Store } = require(${JSON.stringify(join(root, 'dist/src/store/store'))});
  const { Part } = require(${JSON.stringify(join(root, 'dist/src/store/part'))});
  const part = new Part(new Store(${JSON.stringify(folder)}), 'a');
  (async () => { ${body} })();`;

it('makes no folder and loads no native code until something is written', () => {
  const folder = join(scratchFolder(), 'store');
  const body = `await part.read(); await part.write([['k', undefined]]);
    console.log(Object.keys(require.cache).some((file) => file.includes('classic-level')));`;
  expect(String(execFileSync(process.execPath, ['-e', script(folder, body)]))).toMatch(/false/);
  expect(fs.existsSync(folder)).toBe(false);
});

it('keeps parts apart, reads ranges in order, and clears and fills in one write', async () => {
  const { folder, store, part, end } = opened();
  await new Part(store, 'ab').write([['x', 1]]);
  await part.write([['old', 0]]);
  await part.write([['gone', 0], CLEAR, ['c', { n: 3 }], ['a', 1], ['b', null]]);
  await end();
  const again = opened(folder);
  expect(Object.fromEntries(await again.part.read())).toEqual({ a: 1, b: null, c: { n: 3 } });
  expect(await again.part.read({ after: 'a', limit: 1 })).toEqual([['b', null]]);
  expect(await again.part.read({ before: 'c', reverse: true, limit: 1 })).toEqual([['b', null]]);
  expect(await new Part(again.store, 'ab').get('x')).toBe(1);
});

it('announces in order, after the write, and groups what comes fast', async () => {
  const { folder, part } = opened();
  const announced = [];
  const onDisk = () => fs.readFileSync(fileOf(folder, '.log')).includes('value 999');
  for (let i = 0; i < 1000; i++) part.keep([[`${i}`, `value ${i}`]], () => announced.push(i < 999 ? i : onDisk()));
  await expect.poll(() => announced).toEqual([...Array(999).keys(), true]);
  expect(await readWrites(folder)).toBeLessThanOrEqual(2);
});

it('makes one write of the lazy changes of all parts, and never lets one undo a newer write', async () => {
  const { folder, store, part } = opened(undefined, { lazyMs: 100 });
  const other = new Part(store, 'b');
  for (let i = 0; i <= 100; i++) for (const each of [part, other]) each.later('seen', () => i);
  await expect.poll(() => other.get('seen')).toBe(100);
  expect(await readWrites(folder)).toBe(1);
  part.later('seen', () => 'stale');
  await part.write([['seen', undefined]]);
  await sleep(250);
  expect([await part.read(), await readWrites(folder)]).toEqual([[], 2]);
});

it('shows the next user all that the last one gave, though its close has not ended', async () => {
  const { store, part } = opened();
  part.keep([['a', 1]]);
  part.keep([['b', 2]]);
  part.later('c', () => 3);
  void part.close();
  expect(Object.fromEntries(await new Part(store, 'a').read())).toEqual({ a: 1, b: 2, c: 3 });
});

it('gives each update the value of the one before, and takes a refusal for no fault', async () => {
  const { store, part, faults } = opened();
  const users = [part, new Part(store, 'a')];
  const serials = await Promise.all(Array.from({ length: 20 }, (_, i) => users[i % 2].update('n', (n = 0) => n + 1)));
  expect(new Set(serials).size).toBe(20);
  await expect(part.update('n', () => JSON.parse('{'))).rejects.toThrow(SyntaxError);
  expect([await part.get('n'), faults]).toEqual([20, []]);
});

describe('damage', () => {
  const DAMAGE = {
    'a bit in the middle of the log': (folder) => flip(fileOf(folder, '.log'), 0.3),
    'a bit at the end of the log': (folder) => flip(fileOf(folder, '.log'), 0.999),
    'a log cut short': (folder) => fs.truncateSync(fileOf(folder, '.log'), 5000),
    'a lost log': (folder) => fs.rmSync(fileOf(folder, '.log')),
    'a bit in a table': (folder) => flip(fileOf(folder, '.ldb'), 0.5),
    'a table cut short': (folder) => fs.truncateSync(fileOf(folder, '.ldb'), 5000),
    'a lost table': (folder) => fs.rmSync(fileOf(folder, '.ldb')),
    'a lost CURRENT': (folder) => fs.rmSync(fileOf(folder, 'CURRENT')),
    'a lost level folder': (folder) => fs.rmSync(join(folder, 'level'), { recursive: true }),
    'a lost store.json': (folder) => fs.rmSync(join(folder, 'store.json')),
    'an empty store.json': (folder) => fs.truncateSync(join(folder, 'store.json')),
    'a lost count of writes': (folder) => fs.rmSync(join(folder, 'writes')),
  };

  it.each(Object.keys(DAMAGE))('refuses %s at every start, until it is asked to salvage', async (kind) => {
    const folder = await filled();
    DAMAGE[kind](folder);
    for (let start = 0; start < 2; start++) {
      const { part, end } = opened(folder);
      await expect(part.read()).rejects.toMatchObject(failure(/is damaged/));
      await expect(part.write([['k', 1]])).rejects.toMatchObject(failure(/is damaged/));
      await end();
    }
    fs.writeFileSync(join(folder, 'salvage'), '');
    const { part, end } = opened(folder);
    await part.write([['k', 1]]);
    await end();
    const left = await opened(folder).part.read();
    expect(left.length).toBeGreaterThan(kind.includes('folder') ? 0 : 2000);
    expect(fs.existsSync(join(folder, 'salvage'))).toBe(false);
  });

  it('does not trouble a part that was never written', async () => {
    const folder = await filled();
    DAMAGE['a lost log'](folder);
    const { store, part } = opened(folder);
    await expect(part.read()).rejects.toMatchObject(failure(/is damaged/));
    expect(await new Part(store, 'unused').read()).toEqual([]);
  });

  it('does not begin afresh when the folder goes while it runs', async () => {
    const { folder, part, faults } = opened();
    await part.write([['serial', 7]]);
    fs.renameSync(folder, `${folder}.away`);
    await expect(part.write([['other', 1]])).rejects.toMatchObject({ code: 'STORE_FAILED' });
    await vi.waitFor(() => expect(part.update('serial', () => 1)).rejects.toMatchObject(failure(/has gone/)), 8000);
    fs.renameSync(`${folder}.away`, folder);
    await expect.poll(() => faults.at(-1)).toBeUndefined();
    expect(await part.get('serial')).toBe(7);
  });
});

it('refuses a newer format, and leaves it as it is', async () => {
  const folder = await filled();
  fs.writeFileSync(join(folder, 'store.json'), '{"format":2}');
  fs.writeFileSync(join(folder, 'salvage'), '');
  const before = fs.readdirSync(folder, { recursive: true });
  await expect(opened(folder).part.write([['k', 1]])).rejects.toMatchObject(failure(/format 2.*Update/));
  expect(fs.readdirSync(folder, { recursive: true })).toEqual(before);
});

it('waits while another process has the folder, and then announces and restores', async () => {
  const folder = join(scratchFolder(), 'store');
  const body = `await part.write([['theirs', 1]]); console.log('held'); setInterval(() => {}, 1000);`;
  const child = spawn(process.execPath, ['-e', script(folder, body)]);
  onTestFinished(() => child.kill());
  await once(child.stdout, 'data');
  const { part, faults } = opened(folder);
  const got = [];
  const ready = part.restore((entries) => got.push(entries));
  await expect(ready()).rejects.toMatchObject(failure(/another Node-RED/));
  part.keep([['ours', 2]], () => got.push('announced'));
  await sleep(100);
  expect(got).toEqual([]);
  child.kill('SIGKILL');
  await expect
    .poll(() => got)
    .toEqual([
      'announced',
      [
        ['ours', 2],
        ['theirs', 1],
      ],
    ]);
  expect([ready(), faults]).toEqual([undefined, ['STORE_FAILED', undefined]]);
});

it('fails when a file cannot grow, and loses nothing that it had confirmed', async () => {
  const folder = join(scratchFolder(), 'store');
  const body = `process.on('SIGXFSZ', () => {}); let n = 0;
    try { for (;;) { await part.write([[String(n), 'x'.repeat(3000)]]); n++; } }
    catch ({ code, message }) { console.log(JSON.stringify({ n, code, message })); }`;
  const limited = ['-c', 'ulimit -f 100; exec "$0" -e "$1"', process.execPath, script(folder, body)];
  const { n, ...error } = JSON.parse(execFileSync('sh', limited));
  expect(error).toEqual(failure(/disk is full/));
  expect(n).toBeGreaterThan(5);
  expect(await opened(folder).part.read()).toHaveLength(n);
});

it.each([
  [
    'a read-only folder',
    /cannot be written/,
    `require('classic-level'); if (process.getuid() === 0) process.seteuid(65534);`,
  ],
  [
    'a native part that does not load',
    /classic-level, which does not load/,
    `process.dlopen = () => { throw new Error('bad ELF'); };`,
  ],
])('names %s', (_, text, fault) => {
  const parent = scratchFolder();
  fs.chmodSync(parent, 0o555);
  const body = `${fault} await part.read();
    await part.write([['k', 1]]).catch(({ code, message }) => console.log(JSON.stringify({ code, message })));`;
  expect(JSON.parse(execFileSync(process.execPath, ['-e', script(join(parent, 'store'), body)]))).toEqual(
    failure(text),
  );
});

it('names a folder that cannot be made, and goes on once it can', async () => {
  const blocker = join(scratchFolder(), 'file');
  fs.writeFileSync(blocker, '');
  const { part, faults } = opened(join(blocker, 'store'));
  await expect(part.write([['k', 1]])).rejects.toMatchObject(failure(/file.store cannot be used/));
  fs.rmSync(blocker);
  await expect.poll(() => faults).toEqual(['STORE_FAILED', undefined]);
  await part.write([['k', 2]]);
  expect(await part.get('k')).toBe(2);
});

it('is sound after a kill at any moment, with all that it had confirmed', async () => {
  const folder = join(scratchFolder(), 'store');
  const body = `for (;;) { part.keep([[String(Math.random()), Math.random().toString(36).repeat(9000)]]);
    require('fs').writeSync(1, await part.update('n', (n = 0) => n + 1) + '\\n'); }`;
  for (let round = 0; round < 8; round++) {
    const child = spawn(process.execPath, ['-e', script(folder, body)]);
    let printed = '';
    child.stdout.on('data', (chunk) => (printed += chunk));
    await once(child.stdout, 'data');
    await sleep(round * 23);
    child.kill('SIGKILL');
    await once(child, 'close');
    const { part, end } = opened(folder);
    expect(await part.get('n')).toBeGreaterThanOrEqual(Number(printed.trim().split('\n').at(-1)));
    await end();
  }
});

it('announces a burst in order and in portions, also through its close', async () => {
  const { folder, part, end } = opened();
  const keys = Array.from({ length: 5000 }, (_, i) => String(i).padStart(4, '0'));
  const portions = [];
  let portion;
  const announce = (key) => {
    if (!portion) {
      portions.push((portion = []));
      queueMicrotask(() => (portion = undefined));
    }
    portion.push(key);
  };
  for (const key of keys.slice(0, 3000)) part.keep([[key, 1]], () => announce(key));
  await expect.poll(() => part.behind).toBe(0);
  expect(portions.map(({ length }) => length)).toEqual([1, 1000, 1000, 999]);
  void part.close();
  for (const key of keys.slice(3000)) part.keep([[key, 1]], () => announce(key));
  await end();
  expect([portions.flat(), part.behind]).toEqual([keys, 0]);
  expect(await opened(folder).part.read()).toHaveLength(keys.length);
});
