// The editor's routes, in a real Node-RED with adminAuth on.
import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import { startNodeRed } from '../support/node-red.mjs';
import { EPC, simulated } from '../support/rig.mjs';
import { freePort } from '../support/scratch.mjs';

const bcrypt = createRequire(createRequire(import.meta.url).resolve('node-red'))('bcryptjs');
const SECRET = '5EC2E701';

async function secured(nodes = () => []) {
  const far = await simulated();
  far.sim.field.add({ epc: EPC });
  const users = Object.entries({ viewer: 'read', admin: '*' }).map(([username, permissions]) => ({
    username,
    permissions,
    password: bcrypt.hashSync(username, 4),
  }));
  const flows = [
    { id: 'tab', type: 'tab' },
    { id: 'r', type: 'caen-reader', host: '127.0.0.1', port: far.port },
    ...nodes(),
  ];
  const red = await startNodeRed({ flows, settings: { adminAuth: { type: 'credentials', users } } });
  const headers = { nobody: {} };
  for (const { username, permissions } of users) {
    const login = {
      client_id: 'node-red-admin',
      grant_type: 'password',
      scope: permissions,
      username,
      password: username,
    };
    headers[username] = {
      authorization: `Bearer ${(await (await red.post('/auth/token', login)).json()).access_token}`,
    };
  }
  const call = (user, path, body) =>
    body ? red.post(path, body, headers[user]) : fetch(red.url + path, { headers: headers[user] });
  return { ...far, flows, call, json: async (path, body) => (await call('admin', path, body)).json() };
}

it('needs a login for every route, and write permission for those that reach the reader', async () => {
  const { call, port, log, sim } = await secured();
  const routes = [
    ['serial-ports'],
    ['readers'],
    ['readers/r/live'],
    ['test', { host: '127.0.0.1', port }],
    ['diagnose', { host: '127.0.0.1', port }],
    ['readers/r/scan', {}],
    ['readers/r/banks', { epc: EPC }],
    ['readers/r/survey', { on: false }],
    ['readers/r/record', { action: 'stop' }],
    ['recordings/none.jsonl', {}],
  ];
  const statuses = async (user) => {
    const all = [];
    for (const [path, body] of routes) all.push((await call(user, `/caen/${path}`, body)).status);
    return all;
  };
  expect(await statuses('nobody')).toEqual(Array(routes.length).fill(401));
  expect(await statuses('viewer')).toEqual(routes.map(([, body]) => (body ? 401 : 200)));
  expect(log.commands).toEqual([]);
  expect(await statuses('admin')).toEqual(Array(routes.length).fill(200));
  expect(
    log.commands.filter(({ name }) => !/^(Get|Check|Inventory|Read|Query|SetSourceConfig|ResetSession)/.test(name)),
  ).toEqual([]);
  await expect.poll(() => sim.connected).toBe(false);
});

it('tests a deployed reader on its live connection, and gives the cause of a failure', async () => {
  const { json, port, sent, sim } = await secured(() => [
    { id: 'i', z: 'tab', type: 'caen-inventory', reader: 'r', mode: 'continuous', x: 0, y: 0, wires: [] },
  ]);
  await expect.poll(() => sim.streaming).toBe(true);
  expect(await json('/caen/test', { id: 'new', host: '127.0.0.1', port: String(port) })).toMatchObject({
    live: true,
    model: 'SIMULATOR',
    regulation: 'ETSI 302 208',
  });
  expect(sent('GetFirmwareRelease')).toHaveLength(1);
  expect((await json('/caen/test', { host: '127.0.0.1', port: await freePort() })).failure.message).toMatch(
    /refused the connection/,
  );
  expect((await json('/caen/test', { host: '${CAEN_UNSET}' })).failure.message).toMatch(/host is missing/);
  expect((await json('/caen/readers/i/live')).failure.code).toBe('NOT_DEPLOYED');
});

it('refuses bad input for a survey, and gives out no file but a recording', async () => {
  const { json, log } = await secured();
  const refusal = async (path, body) => (await json(`/caen/${path}`, body)).failure.message;
  expect(await refusal('readers/r/survey', { on: 'maybe' })).toMatch(/^on /);
  expect(await refusal('readers/r/record', { action: 'end' })).toMatch(/^action /);
  expect(await refusal('recordings/..%2Fflows.json', {})).toMatch(/not the name of a recording/);
  expect(log.commands).toEqual([]);
});

it('keeps passwords out of the flows that it gives back', async () => {
  const { call, flows, json } = await secured();
  const nodes = ['read', 'write', 'lock', 'command'].map((kind) => ({
    id: kind,
    z: 'tab',
    type: `caen-${kind}`,
    reader: 'r',
    x: 0,
    y: 0,
    wires: [],
    credentials: { password: SECRET },
  }));
  expect((await call('admin', '/flows', [...flows, ...nodes])).status).toBe(204);
  expect(await json('/credentials/caen-write/write')).toEqual({ has_password: true, has_newPassword: false });
  expect(JSON.stringify(await json('/flows'))).not.toContain(SECRET);
});
