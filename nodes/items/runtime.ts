import type { NodeAPI, NodeDef } from 'node-red';
import type { Known } from '../common/settings';
import { addRoutes } from './routes';
import { ItemSource, type Kept } from './source';
import { tablesInUse, type ItemsNode } from './use';

export = (RED: NodeAPI): void => {
  const kept = new Map<string, Kept>();

  function CaenItems(this: ItemsNode, config: NodeDef): void {
    RED.nodes.createNode(this, config);
    if (!kept.has(this.id)) kept.set(this.id, {});
    const source = (this.source = new ItemSource(RED, config as unknown as Known, kept.get(this.id)!));
    source.on('settled', (changed) => {
      if (changed) this.log(`${config.name || 'Items'}: ${source.table!.table.rowCount} rows are in use.`);
    });
    // Each node that uses the table reports its faults, to its own Catch node.
    const reportIfUnused = () => source.error && !tablesInUse().includes(source) && this.error(source.error.message);
    const first = setImmediate(() => {
      reportIfUnused();
      source.on('settled', reportIfUnused);
    });
    this.on('close', (removed: boolean, done: () => void) => {
      clearImmediate(first);
      source.close();
      if (removed) kept.delete(this.id);
      done();
    });
  }
  RED.nodes.registerType('caen-items', CaenItems);
  addRoutes(RED);
};
