// The routes that preview a table, in a real Node-RED. One of them reads files, so both need write permission.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { root } from '../../scripts/paths.mjs';
import { startNodeRed } from '../support/node-red.mjs';

const BODIES = { items: { file: join(root, 'test/fixtures/stock.xlsx') }, lists: { expected: '80614141123458;3' } };

it.each([
  ['read', [401, 401]],
  ['*', [1203, 3]],
])('answers a user with the permission %s', async (permissions, answers) => {
  const red = await startNodeRed({
    settings: { adminAuth: { type: 'credentials', users: [], default: { permissions } } },
  });
  const ask = async ([kind, body]) => {
    const response = await red.post(`/caen/${kind}/preview`, body);
    return response.ok ? (await response.json()).tags : response.status;
  };
  expect(await Promise.all(Object.entries(BODIES).map(ask))).toEqual(answers);
});
