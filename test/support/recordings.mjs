// Reads that were recorded from physical readers. They belong to others and are not in this repository:
// PUBLIC_DATA names their folder, and the program that scores them stands beside it.
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { root } from '../../scripts/paths.mjs';

const require = createRequire(import.meta.url);
const PUBLIC = resolve(root, process.env.PUBLIC_DATA ?? '../shared/public');
const scorer = require(join(PUBLIC, '../score-recordings'));

export const library = require(root);
export const recorded = (set) => scorer.load(set, join(PUBLIC, 'recordings'));
export const scoreOf = (product = library) => scorer.score(product, join(PUBLIC, 'recordings'));
