import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

const project = (name, include, timeout) => ({
  test: {
    name,
    include,
    testTimeout: timeout,
    hookTimeout: timeout,
    // Tests run the built packages as Node loads them, export conditions included.
    server: { deps: { external: [/\/dist\//] } },
  },
});

export default defineConfig({
  test: {
    // Most tests wait for processes and sockets, so more workers than cores still pay.
    maxWorkers: Math.max(3, availableParallelism()),
    projects: [
      project('unit', ['{packages/*,examples}/test/**/*.test.ts', 'test/{project,packages}/**/*.test.ts'], 60_000),
      project('interop', ['test/interop/**/*.test.ts'], 180_000),
      project('install', ['test/install/**/*.test.ts'], 600_000),
      project('compatibility', ['test/compatibility/**/*.test.ts'], 600_000),
      project('runtimes', ['test/runtimes/**/*.test.ts'], 600_000),
    ],
  },
});
