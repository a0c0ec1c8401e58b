import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { catalogueOf, LANGUAGES, textAt } from '../../scripts/catalogue.mjs';
import { manifest, readJson, root } from '../../scripts/paths.mjs';

const read = (...path) => readFileSync(join(root, ...path), 'utf8');
const flat = (group, prefix = '') =>
  Object.entries(group).flatMap(([key, value]) =>
    typeof value === 'string' ? [[prefix + key, value]] : flat(value, `${prefix}${key}.`),
  );
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const sourcesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => read(folder, file))
    .join('\n');

const FILES = ['common', ...Object.keys(manifest['node-red'].nodes)];

it.each(FILES)('%s has the same keys and placeholders in each language, and no empty text', (file) => {
  const [english, italian] = LANGUAGES.map((language) =>
    flat(readJson('locales', language, `${file}.json`)).map(([key, text]) => [
      key,
      text !== '',
      all(text, /__(\w+?)__/g).sort(),
    ]),
  );
  expect(italian).toEqual(english);
  expect(english.filter(([, filled]) => !filled)).toEqual([]);
});

describe.each(Object.entries(manifest['node-red'].nodes))('%s', (type, runtime) => {
  it.each(LANGUAGES)('has every label and status that it names in %s', (language) => {
    const code = [dirname(runtime).replace('dist/', ''), 'nodes/common', 'nodes/editor'].map(sourcesIn).join('\n');
    const keys = [
      ...all(read(runtime.replace('.js', '.html')), /data-i18n="(?:\[\w+])?([^"]+)"/g),
      ...all(code, /\b(?:t|RED\._)\('([^']+)'/g),
      ...all(code, /(?:status\.show|setProblem)\('([^']+)'/g),
      ...all(read('nodes/common/status.ts'), /text: '([^']+)'/g),
    ];
    expect(keys.length).toBeGreaterThan(10);
    expect(keys.filter((key) => typeof textAt(catalogueOf(language, type), key) !== 'string')).toEqual([]);
  });

  it('has help of the same structure in each language, with an example', () => {
    const [english, italian] = LANGUAGES.map((language) => read('locales', language, `${type}.html`));
    expect(all(italian, /<(\w+)/g)).toEqual(all(english, /<(\w+)/g));
    expect(all(english, /<h3>(\w+)/g).join()).toMatch(/^(Inputs,)?(Outputs,)?Details,Example$/);
  });
});
