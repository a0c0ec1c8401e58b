// Writes test/fixtures/store-1 with the built nodes. Once a release has the format, the fixture must stay as it is.
import { execFileSync } from 'node:child_process';
import { root } from './paths.mjs';

execFileSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', '--project', 'unit', 'store-fixture'], {
  cwd: root,
  env: { ...process.env, WRITE_STORE_FIXTURE: '1' },
  stdio: 'inherit',
});
