import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { EXAMPLES } from '../support/node-red.mjs';

it('leaves no example untested', () => {
  const folder = join(import.meta.dirname, 'examples');
  const tests = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  const calls = tests.flatMap((text) => text.match(/^plays\w*\(\s*\[.*?\]/gm) ?? []);
  const played = new Set(calls.flatMap((call) => call.match(/\d\d/g)));
  expect([...played].sort()).toEqual(EXAMPLES.map((name) => name.slice(0, 2)));
});
