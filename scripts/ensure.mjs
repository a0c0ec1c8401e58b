// Installs and builds whatever is missing or out of date. It runs on a fresh clone, so it imports no package.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './paths.mjs';

const changedAt = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesOf = (folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file));
const run = (command) => execSync(command, { cwd: root, stdio: 'inherit' });

if (changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json') + 1000) run('npm ci --include=dev');

const sources = ['package.json', 'tsconfig.json', ...['src', 'nodes', 'locales', 'icons', 'scripts'].flatMap(filesOf)];
if (sources.some((path) => changedAt(path) > changedAt('dist/.built'))) run('npm run build');
