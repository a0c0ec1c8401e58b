// The names and defaults that flows and programs can rely on, as the built package has them now.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { manifest } from '../../scripts/paths.mjs';

const built = (path) => createRequire(import.meta.url)(`../../${path}`);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
const asSet = (names) => Object.fromEntries(names.map((name) => [name, true]));

export const contract = () => ({
  exports: asSet(Object.keys(built(manifest.main))),
  defaults: mapValues(manifest['node-red'].nodes, (runtime) =>
    mapValues(built(`${dirname(runtime)}/settings`).settings, (setting) => setting.default ?? null),
  ),
  parameters: mapValues(built('dist/src/protocol/commands').COMMANDS, (row) =>
    asSet(row.parameters.map(({ name }) => name)),
  ),
  errorCodes: mapValues(built('dist/src/protocol/results').RESULTS, ([code]) => code),
});
