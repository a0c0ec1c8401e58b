// A store that outlives the flows of node-red-node-test-helper. Without it, each loaded flow has an empty one.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { helper } from './flow.mjs';
import { scratchFolder } from './scratch.mjs';

const { closeStores } = createRequire(import.meta.url)('../../dist/nodes/common/store');

/** Stops the flow and lets go of the store, as the end of Node-RED does. The next `load` is then a restart. */
export async function shutDown() {
  await helper.unload();
  await closeStores();
}

/** Every flow that this test loads from now on uses one store. Gives its folder, which does not exist yet. */
export function lastingStore() {
  const folder = join(scratchFolder(), 'caen-rfid');
  helper.settings({ caenRfidDataDir: folder });
  onTestFinished(() => {
    helper.settings({});
    return closeStores();
  });
  return folder;
}
