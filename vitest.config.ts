import { availableParallelism } from 'node:os';
import { defaultExclude, defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const TESTS = ['{packages/*,examples}/test/**/*', 'test/{project,packages}/**/*'];
const testsEndingIn = (ending) => TESTS.map((pattern) => pattern + ending);
/** Tests that wait in real time or start many processes. They are kept out of `npm test`. */
const SLOW = testsEndingIn('.slow.test.ts');

const project = (name, include, timeout, exclude = []) => ({
  test: {
    name,
    include,
    exclude: [...defaultExclude, ...exclude],
    testTimeout: timeout,
    hookTimeout: timeout,
    // Tests run the built packages as Node loads them, export conditions included.
    server: { deps: { external: [/\/dist\//] } },
  },
});

/** Vitest starts the largest files first. The conformance suite's files are tiny, but they run the longest. */
class ConformanceFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (moduleId.includes('/conformance/test/suite/') ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // Most tests wait for processes and sockets, so more workers than cores still pay.
    maxWorkers: Math.max(3, availableParallelism()),
    sequence: { sequencer: ConformanceFirst },
    projects: [
      project('unit', testsEndingIn('.test.ts'), 60_000, SLOW),
      project('slow', SLOW, 120_000),
      project('interop', ['test/interop/**/*.test.ts'], 180_000),
      project('install', ['test/install/**/*.test.ts'], 600_000),
      project('compatibility', ['test/compatibility/**/*.test.ts'], 600_000),
      project('runtimes', ['test/runtimes/**/*.test.ts'], 600_000),
    ],
  },
});
