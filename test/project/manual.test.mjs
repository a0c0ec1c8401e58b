// The manual against the built package: what it names, where its links lead, and whether its samples run.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { linkPackage } from '../../scripts/node-red.mjs';
import { manifest, root } from '../../scripts/paths.mjs';
import { contract } from '../support/contract.mjs';

const read = (path) => readFileSync(join(root, path), 'utf8');
const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith(ending))
    .map((file) => `${folder}/${file}`);
const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const notNamedIn = (pages, names) => {
  const words = new Set(captured(pages.map(read).join('\n'), /`(?:msg\.)?(\w+)[`(]/g));
  return [...new Set(names)].filter((name) => !words.has(name));
};

const PAGES = filesIn('docs', '.md');
const { defaults, exports, errorCodes } = contract();

/** The pages that describe each node. The sensor node chooses its tag as the read node does. */
const PAGES_OF = {
  reader: ['reader'],
  inventory: ['inventory'],
  read: ['tags'],
  write: ['tags'],
  lock: ['tags'],
  commission: ['commission'],
  gpio: ['pins'],
  'notification-in': ['notifications'],
  command: ['command'],
  epc: ['gs1'],
  portal: ['portal'],
  items: ['lists'],
  epcis: ['epcis'],
  outbox: ['outbox'],
  tracker: ['tracker'],
  count: ['count'],
  sensor: ['sensors', 'tags'],
  simulator: ['simulator'],
};

const prose = (page) => read(page).replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them of the headings. */
const anchorsOf = (page) =>
  captured(prose(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  captured(prose(page), /]\((?!https?:)([^)]+)\)/g).map((link) => {
    const [file, anchor] = link.split('#');
    return { page, path: file ? join(dirname(page), decodeURI(file)) : page, anchor };
  });

it('has no link to a file or a heading that is not there', () => {
  const isBroken = ({ path, anchor }) => !existsSync(join(root, path)) || (anchor && !anchorsOf(path).includes(anchor));
  expect(['README.md', ...PAGES].flatMap(linksOf).filter(isBroken)).toEqual([]);
});

it('lists every page and every node in the README', () => {
  const linked = linksOf('README.md').map(({ path }) => path);
  expect(PAGES.filter((page) => !linked.includes(page))).toEqual([]);
  expect(Object.keys(defaults).filter((type) => !read('README.md').includes(`\`${type}\``))).toEqual([]);
});

it.each(Object.keys(defaults))('names every property of %s on its page', (type) => {
  const pages = PAGES_OF[type.replace('caen-', '')].map((name) => `docs/${name}.md`);
  // The rules for every node explain `<name>Type` once.
  const isTypeOfAnother = (name) => name.endsWith('Type') && name.slice(0, -4) in defaults[type];
  const properties = Object.keys(defaults[type]).filter((name) => !isTypeOfAnother(name));
  expect(notNamedIn(pages, properties)).toEqual([]);
});

it('names every action on the page of its node', () => {
  const sources = {
    inventory: ['continuous', /const ACTIONS = choice\(\[(.*)]/],
    tracker: ['runtime', /const ACTIONS = choice\(\[(.*)]/],
    count: ['runtime', /const ACTIONS = choice\(\[(.*)]/],
    simulator: ['settings', /action: {\s*input: choice\(\[(.*)]/],
    command: ['actions', /const ACTIONS.* = {([^]*?)^}/m],
    outbox: ['actions', /const ACTIONS.* = {([^]*?)^}/m],
    commission: ['actions', /const ACTIONS.* = {([^]*?)^}/m],
  };
  for (const [node, [file, pattern]] of Object.entries(sources)) {
    const [, code] = read(`nodes/${node}/${file}.ts`).match(pattern);
    const actions = captured(code, code.includes('\n') ? /^ {2}(?:async )?(\w+)[:(]/gm : /'(\w+)'/g);
    expect(actions.length, node).toBeGreaterThan(1);
    expect(notNamedIn([`docs/${node}.md`], actions), node).toEqual([]);
  }
});

it('explains every error code that the code can give', () => {
  const code = [...filesIn('src', '.ts'), ...filesIn('nodes', '.ts')].map(read).join('\n');
  const own = captured(code, /CaenError\(\s*'([A-Z_]+)'/g);
  expect(own).toContain('OUTCOME_UNKNOWN');
  expect(notNamedIn(['docs/messages.md'], own)).toEqual([]);
  expect(notNamedIn(['docs/commands.md'], Object.values(errorCodes))).toEqual([]);
});

it('names every export of the library', () => {
  const types = captured(read('src/index.ts'), /export type {([^}]+)}/g).flatMap((names) => names.match(/\w+/g));
  expect(notNamedIn(['docs/library.md'], [...Object.keys(exports), ...types])).toEqual([]);
});

it('names every folder of the source on the architecture page', () => {
  const folders = readdirSync(join(root, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.filter(({ name }) => !read('docs/architecture.md').includes(`\`src/${name}\``))).toEqual([]);
});

const SAMPLES = PAGES.flatMap((page) =>
  captured(read(page), /^```js\n([^]*?)^```/gm)
    .filter((code) => code.includes(manifest.name))
    .map((code, index) => [page, index + 1, code]),
);

it.each(SAMPLES)('runs %s, sample %i, which prints what its comments say', async (_page, _number, code) => {
  const cwd = mkdtempSync(join(tmpdir(), 'caen-sample-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  linkPackage(cwd);
  // A sample that serves a port would run for ever.
  const program = `${code}\nprocess.exit();`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], { cwd });
  expect(stdout).not.toBe('');
  for (const line of captured(code, /\/\/ Prints: (.*)/g)) expect(stdout.split('\n')).toContain(line);
});
