import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';

/** The file that Node-RED's own file nodes mean by this name. Windows copies a path with quotation marks. */
export const pathOf = (RED: NodeAPI, file: string) =>
  resolve(
    (RED.settings as { fileWorkingDirectory?: string }).fileWorkingDirectory ?? '',
    file.replace(/^"(.*)"$/, '$1'),
  );
