// A commissioning station: the node, a simulated reader on which tags are placed one at a time, and a lasting store.
import { expect } from 'vitest';
import { SimulatedTag } from '../../src/simulator/tag';
import { load } from './flow.mjs';
import { simulated } from './rig.mjs';
import { lastingStore, shutDown } from './store.mjs';

export const FACTORY = '300833B2DDD9014000000000';
export const GTIN = '80614141123458';
export const PASSWORD = '5EC2E701';
export const passwordOf = (tag) => tag.banks[0].toString('hex', 4).toUpperCase();

/** `twins` are further commissioning nodes, each with what sets it apart. `others` are any nodes. */
export async function station(settings, { model, password, twins = [], others = [] } = {}) {
  const folder = lastingStore();
  const far = await simulated({ model });
  const node = { type: 'caen-commission', gtin: GTIN, companyPrefixLength: 7, wires: [['out'], ['side']], ...settings };
  const start = () =>
    load([node, ...twins.map((twin) => ({ ...node, ...twin })), ...others], {
      reader: { host: '127.0.0.1', port: far.port },
      credentials: password && { n: { password } },
    });
  let placed = 0;
  const desk = {
    ...far,
    ...(await start()),
    folder,
    /** Puts this tag, or a new blank one, in the place of all others. */
    place(spec) {
      const tid = `E28011602000${String(++placed).padStart(12, '0')}`;
      far.sim.field.remove();
      return far.sim.field.add(spec instanceof SimulatedTag ? spec : new SimulatedTag({ epc: FACTORY, tid, ...spec }));
    },
    make: (msg, id) => (desk.place(), desk.ask(msg, id)),
    async act(msg) {
      desk.side.length = 0;
      desk.send(msg);
      await expect.poll(() => desk.side).toHaveLength(1);
      return desk.side[0];
    },
    /** With the names of columns, each row is just those, as one text. */
    async journal(...columns) {
      const rows = (await desk.act({ action: 'journal' })).payload;
      return columns.length > 0 ? rows.map((row) => columns.map((name) => row[name]).join(' ')) : rows;
    },
    async restart() {
      await shutDown();
      Object.assign(desk, await start());
    },
  };
  return desk;
}
