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

/** The code of a `settings.js`. */
export function settingsCode(settings) {
  const all = {
    uiHost: HOST,
    flowFile: 'flows.json',
    flowFilePretty: true,
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false },
    ...settings,
  };
  return `module.exports = ${JSON.stringify(all, null, 2)};\n`;
}

/** Uses the `settings.js` that is in `userDir`. The host is forced, since Node-RED's own default is every network. */
export function runNodeRed({ userDir, port, stdio, node = process.execPath, script = NODE_RED }) {
  const places = ['--userDir', userDir, '--settings', join(userDir, 'settings.js')];
  return spawn(node, [script, ...places, '--port', String(port), '--define', `uiHost=${HOST}`], { stdio });
}

export function spawnNodeRed({ settings, ...options }) {
  writeFileSync(join(options.userDir, 'settings.js'), settingsCode(settings));
  return runNodeRed(options);
}
