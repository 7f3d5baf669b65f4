// What was written against the first release must compile and run today.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runConformance } from '@anyevent/conformance';
import { beforeAll, describe, expect, test } from 'vitest';
import { start } from '../support/program.ts';
import { buildRelease, historyMissing, RELEASE, releaseFolder } from './release.ts';

/** How many of its checks the release passed on each of its own backends. */
const RELEASED_CHECKS = { node: 201, uws: 201, pure: 219 };
const BACKENDS = Object.keys(RELEASED_CHECKS);

/** Released checks that cannot pass any more, and how each fails. None pinned a fault: this one lists every capability. */
const OUTDATED = {
  'capabilities: all are known, and a missing one is ENOTSUP': expect.stringMatching(/'[\w-]+' is no capability$/),
};

describe.skipIf(historyMissing)(`what commit ${RELEASE} had`, () => {
  const folder = releaseFolder();
  const minimal = pathToFileURL(join(folder, 'examples/dist/minimal-backend/backend.js')).href;
  const run = (args, backend = undefined) =>
    start(process.execPath, args, { cwd: folder, env: { ANYEVENT_BACKEND: backend }, stdin: 'ignore' }).done;
  beforeAll(() => buildRelease(folder));

  describe.each(BACKENDS)('on %s', (backend) => {
    test.each(['finger', 'http-get', 'redis', 'smtp'])('its example %s runs', async (name) => {
      const { code, stdout, stderr } = await run([`examples/dist/${name}/main.js`], backend);
      expect({ code, printed: stdout !== '' }).toEqual({ code: 0, printed: true });
      expect(stderr).not.toMatch(/anyevent (warn|error)/);
    });

    test("its core works as a second copy beside today's", async () => {
      expect(await run(['two-copies.mjs'], backend)).toMatchObject({ code: 0, stdout: 'as one\n', stderr: '' });
    });

    test('its conformance checks pass', async () => {
      const { stdout } = await run(['old-checks.mjs', `@anyevent/backend-${backend}`, `${backend}Backend`]);
      const { passed, failures } = JSON.parse(stdout);
      expect(failures).toEqual(OUTDATED);
      expect(passed).toBe(RELEASED_CHECKS[backend] - Object.keys(OUTDATED).length);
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

  test("its minimal backend passes its checks, and today's", async () => {
    const { passed, failures } = JSON.parse((await run(['old-checks.mjs', minimal, 'minimalBackend'])).stdout);
    expect([passed > 0, failures]).toEqual([true, {}]);
    const today = await runConformance((await import(minimal)).minimalBackend);
    expect([today.passed.length >= passed, today.failed]).toEqual([true, []]);
  });
});
