import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{protocol,server,client}/test/**/*.test.ts', 'test/**/*.test.ts'],
    maxWorkers: Math.min(availableParallelism(), 4),
    // Tests wait for conditions, so these limits only decide how soon a failure is reported.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000, interval: 20 } },
  },
});
