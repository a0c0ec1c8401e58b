import { defineConfig } from 'vitest/config';

const project = (name, include, testTimeout, more) => ({
  test: {
    name,
    include,
    testTimeout,
    hookTimeout: testTimeout,
    expect: { poll: { timeout: 8000, interval: 10 } },
    ...more,
  },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('unit', ['test/{library,flows,project}/**/*.test.mjs'], 60_000 * (process.env.FUZZ_EFFORT ?? 1)),
      project('system', ['test/system/**/*.test.mjs'], 300_000, { fileParallelism: false }),
      project('public', ['test/public/**/*.test.mjs'], 10_000),
    ],
  },
});
