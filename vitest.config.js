import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Takes Lexical, and the Yjs that it uses, from another project, so that tests can run beside another release. */
const lexicalFrom = (project) => ({
  name: 'lexical-from',
  enforce: 'pre',
  resolveId(name) {
    return /^(lexical|@lexical|yjs|y-protocols)(\/|$)/.test(name)
      ? this.resolve(name, join(project, 'package.json'))
      : undefined;
  },
});

export default defineConfig({
  plugins: process.env.LEXICAL_FROM ? [lexicalFrom(process.env.LEXICAL_FROM)] : [],
  test: {
    include: ['{protocol,server,client}/test/**/*.test.ts', 'test/**/*.test.ts'],
    maxWorkers: Math.min(availableParallelism(), 4),
    // Tests wait for conditions, so these limits only decide how soon a failure is reported.
    testTimeout: 120_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 30_000, interval: 20 } },
  },
});
