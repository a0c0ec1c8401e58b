// The rules of Node-RED's scorecard, and what this project promises of its own files.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { commandReference } from '../../scripts/command-reference.mjs';
import { manifest, root } from '../../scripts/paths.mjs';
import { contract, RELEASED } from '../support/contract.mjs';
import { example, EXAMPLES } from '../support/node-red.mjs';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const TYPES = Object.keys(manifest['node-red'].nodes);

it('meets the scorecard', () => {
  expect(manifest).toMatchObject({ license: 'MIT', engines: { node: '>=20' }, 'node-red': { version: '>=4.1.0' } });
  expect(manifest.keywords).toContain('node-red');
  expect(manifest.name).toMatch(/^@/);
  expect(read('LICENSE')).toMatch(/^MIT License/);
  expect(Object.keys(manifest.dependencies).length).toBeLessThanOrEqual(6);
});

it('has an example for each node, each with a comment, no function node and only simulated readers', () => {
  const flows = EXAMPLES.map(example);
  const types = flows.map((nodes) => nodes.map(({ type }) => type));
  expect(TYPES.filter((type) => !types.flat().includes(type))).toEqual([]);
  expect(types.filter((each) => !each.includes('comment') || each.includes('function'))).toEqual([]);
  expect(
    new Set(
      flows
        .flat()
        .filter(({ type }) => type === 'caen-reader')
        .map(({ transport }) => transport),
    ),
  ).toEqual(new Set(['simulator']));
});

it('still has every name and default that a release has offered', () => {
  const { messages, ...names } = RELEASED;
  expect(contract()).toMatchObject(names);
  const tests = readdirSync(join(root, 'test'), { recursive: true }).filter((file) => file.endsWith('.test.mjs'));
  const code = tests.map((file) => read('test', file)).join('\n');
  const isChecked = (kind) => new RegExp(`hasReleasedFields\\(\\s*'${kind}'`).test(code);
  expect(Object.keys(messages).filter((kind) => !isChecked(kind))).toEqual([]);
});

it('gives each node its own icon', () => {
  expect(new Set(TYPES.map((type) => read('icons', `${type}.svg`))).size).toBe(TYPES.length);
});

it('has a current command reference (npm run docs)', () => {
  expect(read('docs/commands.md')).toBe(commandReference());
});

it('names no download address in the lock file', () => {
  expect(read('package-lock.json')).not.toContain('"resolved"');
});
