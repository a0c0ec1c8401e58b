// Starts a real Node-RED on loopback with this package in it, for the demo, the tests and the benchmarks.
import { spawn } from 'node:child_process';
import { lstatSync, mkdirSync, symlinkSync, unlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { manifest, root } from './paths.mjs';

export const HOST = '127.0.0.1';
const NODE_RED = join(root, 'node_modules/node-red/red.js');

export function linkPackage(userDir) {
  const link = join(userDir, 'node_modules', manifest.name);
  mkdirSync(dirname(link), { recursive: true });
  if (lstatSync(link, { throwIfNoEntry: false })) unlinkSync(link);
  symlinkSync(root, link, 'junction');
}

export function spawnNodeRed({ userDir, port, settings, stdio, node = process.execPath, script = NODE_RED }) {
  const file = join(userDir, 'settings.js');
  const all = {
    uiHost: HOST,
    flowFile: 'flows.json',
    flowFilePretty: true,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false },
    ...settings,
  };
  writeFileSync(file, `// Written at every start.\nmodule.exports = ${JSON.stringify(all, null, 2)};\n`);
  return spawn(node, [script, '--userDir', userDir, '--settings', file, '--port', String(port)], { stdio });
}
