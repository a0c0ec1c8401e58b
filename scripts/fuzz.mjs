// The property tests and the chaos test, for longer. FUZZ_SEED repeats a run, and FUZZ_EFFORT scales it.
import { spawnSync } from 'node:child_process';
import { root } from './paths.mjs';

const env = { FUZZ_SEED: String(Date.now() % 2 ** 31), FUZZ_EFFORT: '200', ...process.env };
console.log(`FUZZ_SEED=${env.FUZZ_SEED} FUZZ_EFFORT=${env.FUZZ_EFFORT}`);
const args = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'unit', 'properties', 'chaos'];
process.exit(spawnSync(process.execPath, args, { cwd: root, env, stdio: 'inherit' }).status ?? 1);
