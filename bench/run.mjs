// npm run bench [-- name ...]. It fails if a measure misses its bound.
import { cpus } from 'node:os';
import { endAll } from './harness.mjs';
import { MEASURES as READING } from './measures.mjs';
import { outbox } from './outbox.mjs';

const MEASURES = { ...READING, outbox };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(MEASURES);
if (!names.every((name) => name in MEASURES)) throw new Error(`The measures are ${Object.keys(MEASURES).join(', ')}.`);

console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
for (const name of names) {
  try {
    for (const [what, figure, met] of await MEASURES[name]()) {
      console.log(`${met ? 'ok    ' : 'MISSED'} ${what}: ${figure}`);
      if (!met) process.exitCode = 1;
    }
  } finally {
    await endAll();
  }
}
