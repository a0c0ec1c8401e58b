import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));
export const manifest = readJson('package.json');
