import fc from 'fast-check';

// `npm run fuzz` sets both, to run the same properties for longer and from another seed.
export const SEED = Number(process.env.FUZZ_SEED ?? 20261);
export const EFFORT = Number(process.env.FUZZ_EFFORT ?? 1);

export const holds = (...args) => fc.assert(fc.property(...args), { seed: SEED, numRuns: 300 * EFFORT });
