// What was written against an earlier release must compile and run today.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runConformance } from '@anyevent/conformance';
import { beforeAll, describe, expect, test } from 'vitest';
import { start } from '../support/program.ts';
import { buildRelease, isInHistory, releaseFolder } from './release.ts';

const BACKENDS = ['node', 'uws', 'pure'];
const EXAMPLES = ['finger', 'http-get', 'redis', 'smtp'];
const CAPABILITY_TABLE = 'conformance/src/checks/capabilities.ts';

/** `checks` is how many of its checks the release passed on each of its own backends. */
const RELEASES = [
  {
    commit: '8ac505f',
    checks: { node: 201, uws: 201, pure: 219 },
    examples: EXAMPLES,
    incompleteTables: [CAPABILITY_TABLE, 'backend-pure/src/relay/main/tls.ts'],
  },
  {
    commit: 'a89b990',
    checks: { node: 325, uws: 325, pure: 352 },
    examples: [...EXAMPLES, 'postgres'],
    incompleteTables: [CAPABILITY_TABLE],
  },
];

/** The one released check that cannot pass any more. It did not pin a fault: it lists every capability. */
const OUTDATED = {
  'capabilities: all are known, and a missing one is ENOTSUP': expect.stringMatching(/'[\w-]+' is no capability$/),
};

describe.each(RELEASES.filter(({ commit }) => isInHistory(commit)))('what commit $commit had', (release) => {
  const folder = releaseFolder();
  const minimal = pathToFileURL(join(folder, 'examples/dist/minimal-backend/backend.js')).href;
  const run = (args, backend = undefined) =>
    start(process.execPath, args, { cwd: folder, env: { ANYEVENT_BACKEND: backend }, stdin: 'ignore' }).done;
  const runItsChecks = async (specifier, name) => JSON.parse((await run(['old-checks.mjs', specifier, name])).stdout);
  const entryOf = (name) => {
    const { exports } = JSON.parse(readFileSync(join(folder, 'packages', name, 'package.json'), 'utf8'));
    return `./packages/${name}/${exports['.'].node ?? exports['.'].default}`;
  };
  beforeAll(() => buildRelease(release, folder));

  describe.each(BACKENDS)('on %s', (backend) => {
    test.each(release.examples)('its example %s runs', async (name) => {
      const { code, stdout, stderr } = await run([`examples/dist/${name}/main.js`], backend);
      expect({ code, printed: stdout !== '' }).toEqual({ code: 0, printed: true });
      expect(stderr).not.toMatch(/anyevent (warn|error)/);
    });

    test("its core works as a second copy beside today's", async () => {
      const result = await run(['two-copies.mjs', release.commit], backend);
      expect(result).toMatchObject({ code: 0, stdout: 'as one\n', stderr: '' });
    });

    test("its conformance checks pass on today's backend", async () => {
      const { passed, failures } = await runItsChecks(`@anyevent/backend-${backend}`, `${backend}Backend`);
      expect(failures).toEqual(OUTDATED);
      expect(passed).toBe(release.checks[backend] - Object.keys(OUTDATED).length);
    });

    test("its backend passes its checks on today's core", async () => {
      const { passed, failures } = await runItsChecks(entryOf(`backend-${backend}`), `${backend}Backend`);
      // Its uws backend takes the capabilities of today's node backend.
      expect(failures).toEqual(backend === 'uws' ? OUTDATED : {});
      expect(passed).toBe(release.checks[backend] - Object.keys(failures).length);
    });
  });

  test('its fetcher runs on every backend', async () => {
    const { code, stdout } = await run(['examples/dist/fetch/main.js']);
    expect([code, stdout.match(/^\w+(?= backend)/gm)]).toEqual([0, BACKENDS]);
  });

  test('its simulation finds the same bug, with the same seed', async () => {
    const { code, stdout } = await run(['examples/dist/double-deposit/main.js']);
    expect([code, /seed (\d+)/.exec(stdout)?.[1]]).toEqual([0, '8']);
  });

  test.runIf(release.commit === 'a89b990')(
    'its seeds give the faults, random numbers and traces that it stored',
    async () => {
      const stored = JSON.parse(readFileSync(join(folder, 'seeds-a89b990.json'), 'utf8'));
      expect(JSON.parse((await run(['seeds.mjs'])).stdout)).toEqual(stored);
    },
  );

  test("its minimal backend passes its checks, and today's", async () => {
    const { passed, failures } = await runItsChecks(minimal, 'minimalBackend');
    expect([passed > 0, failures]).toEqual([true, {}]);
    const today = await runConformance((await import(minimal)).minimalBackend);
    expect([today.passed.length >= passed, today.failed]).toEqual([true, []]);
  });
});
