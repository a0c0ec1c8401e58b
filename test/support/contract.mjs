// The names and defaults that flows and programs can rely on, as the built package has them now.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { manifest, readJson } from '../../scripts/paths.mjs';

const built = (path) => createRequire(import.meta.url)(`../../${path}`);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
const asSet = (names) => Object.fromEntries(names.map((name) => [name, true]));

export const RELEASED = readJson('test/fixtures/released.json');

/** Checks that a real message has every field that releases have offered on its kind of message. */
export function hasReleasedFields(kind, msg) {
  const lacks = (path) => path.split('.').reduce((value, name) => value?.[name], msg) === undefined;
  expect(RELEASED.messages[kind].filter(lacks), kind).toEqual([]);
}

/** Every node is loaded into a stand-in for Node-RED that notes the routes and does nothing else. */
function routes() {
  const found = [];
  const anything = new Proxy(() => anything, { get: () => anything });
  const httpAdmin = new Proxy({}, { get: (_, method) => (path) => found.push(`${method.toUpperCase()} ${path}`) });
  const RED = new Proxy({ httpAdmin }, { get: (known, name) => known[name] ?? anything });
  for (const runtime of Object.values(manifest['node-red'].nodes)) built(runtime)(RED);
  return found;
}

export const contract = () => ({
  routes: asSet(routes()),
  exports: asSet(Object.keys(built(manifest.main))),
  defaults: mapValues(manifest['node-red'].nodes, (runtime) =>
    mapValues(built(`${dirname(runtime)}/settings`).settings, (setting) => setting.default ?? null),
  ),
  parameters: mapValues(built('dist/src/protocol/commands').COMMANDS, (row) =>
    asSet(row.parameters.map(({ name }) => name)),
  ),
  errorCodes: mapValues(built('dist/src/protocol/results').RESULTS, ([code]) => code),
});
