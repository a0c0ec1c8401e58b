// How often random bytes pass for a GS1 EPC. docs/gs1.md has the figures.
import { built } from './built.mjs';

const { decodeEpc } = built('index');
const { seeded } = built('simulator/random');
const SAMPLES = 1_000_000;
const random = seeded(1);
const word = () =>
  Math.floor(random() * 0x10000)
    .toString(16)
    .padStart(4, '0');

for (const bits of [96, 128]) {
  const decoded = { 'schemes with a URI': 0, '+ and ++ schemes': 0 };
  for (let i = 0; i < SAMPLES; i++) {
    const identity = decodeEpc(Array.from({ length: bits / 16 }, word).join(''));
    if (identity) decoded[identity.uri ? 'schemes with a URI' : '+ and ++ schemes']++;
  }
  console.log(`Of ${SAMPLES.toLocaleString('en-US')} random EPCs of ${bits} bits:`, decoded);
}
