import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { lifetimes } from '../../packages/conformance/test/lifetimes.js';
import { certificate } from '../support/certificate.js';
import { root, start } from '../support/program.js';
import { docsTable } from '../support/tables.js';
import { installPackages } from './application.js';
import { environmentFor } from './older-glibc.js';
import { install, runtimes } from './runtimes.js';

const COMMAND = 'node_modules/@anyevent/conformance/bin/anyevent-conformance.js';
const documented = docsTable('docs/reference/backends.md', 'Runtimes');
const capabilities = docsTable('docs/reference/backends.md', 'Capabilities');

/** Checks that no backend can pass on a runtime, because of a fault of its own. docs/reference/backends.md tells of each. */
const HOST_FAULTS = { Bun: ['lost writes: one small write to a child that has closed its input is reported'] };

/** The column of the capability table, less what the runtime's cell, such as 'all but fd', takes away. */
function documentedCapabilities(runtime, backend) {
  const lacks = documented[runtime][backend].split(/,? /);
  return Object.keys(capabilities).filter((name) => capabilities[name][backend] === 'yes' && !lacks.includes(name));
}

let cwd = '';
beforeAll(() => {
  cwd = mkdtempSync(join(tmpdir(), 'anyevent-'));
  installPackages(cwd);
  return () => rmSync(cwd, { recursive: true, force: true });
});

test('the docs list these runtimes', () => {
  expect(Object.keys(documented)).toEqual(runtimes.map(({ name }) => name));
});

const isSupported = process.platform === 'linux' && process.arch === 'x64';
if (!isSupported) console.warn('Skipping the runtimes: their pinned builds are for Linux on x64');

describe.runIf(isSupported).each(runtimes)('$name', (runtime) => {
  let binary = '';
  let env = {};
  beforeAll(() => {
    binary = install(runtime);
    env = { NO_COLOR: '1', ...(runtime.uwsBinary && environmentFor(runtime.uwsBinary, cwd)) };
  });

  // The program is ended before the test's own timeout, so that a hang is reported with the output so far.
  const run = (args, backend = '') =>
    start(binary, [...runtime.flags, ...args], {
      cwd,
      env: { ...env, ANYEVENT_BACKEND: backend },
      timeout: 540_000,
      killSignal: 'SIGKILL',
    }).done;

  function program(source, backend = '') {
    writeFileSync(join(cwd, 'program.js'), `import * as ae from '@anyevent/core';\n${source}`);
    return run(['program.js'], backend);
  }

  test.for(['node', 'pure', 'uws'])(
    'the %s backend passes the suite, with the documented capabilities',
    async (backend, { skip }) => {
      const { code, stdout, stderr } = await run([COMMAND, `@anyevent/backend-${backend}`]);
      skip(
        documented[runtime.name][backend] === 'not tested' && /uWebSockets\.js, which did not load/.test(stderr),
        'uWS does not load',
      );
      const faults = HOST_FAULTS[runtime.name] ?? [];
      const failures = stdout.match(/^FAIL.*\n.*/gm) ?? [];
      expect({ code, stderr, failures }, `the output ends with:\n${stdout.slice(-300)}`).toEqual({
        code: faults.length > 0 ? 1 : 0,
        stderr: '',
        failures: faults.map((name) => expect.stringContaining(name)),
      });
      const found = /^Capabilities: (.*)/m.exec(stdout)[1].split(', ');
      expect(new Set(found)).toEqual(new Set(documentedCapabilities(runtime.name, backend)));
    },
  );

  // `npm test` and `npm run test:slow` run these on 20.51.
  test.runIf(runtime.name === 'Node 24')("the uws backend's own tests pass on the later build of uWS", async () => {
    const args = [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--project',
      'unit',
      '--project',
      'slow',
      'packages/backend-uws',
    ];
    // With CI set, they fail if uWS does not load.
    const { code, stdout, stderr } = await start(binary, args, { cwd: root, env: { ...env, CI: 'true' } }).done;
    expect(code, stdout + stderr).toBe(0);
  });

  test('the simulator passes the suite', async () => {
    const source = `
      import { simulate } from '@anyevent/sim';
      import { checks } from '@anyevent/conformance';
      const { capabilities } = await simulate({}, ae.currentBackend);
      const fitting = checks.filter(({ needs }) => needs.every((need) => capabilities.has(need)));
      for (const check of fitting) await simulate({ seed: 1 }, () => check.run(ae.currentBackend()));
      console.log(fitting.length);`;
    expect(await program(source)).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d{2,}\n$/), stderr: '' });
  });

  test.for([
    ['awaited', 'node', '(future) => future'],
    ['blocking', 'pure', '(future) => future.recv()'],
  ])("a pool's close waits for a thread that is inside a native call: %s", async ([, backend, wait]) => {
    // No runtime can end a thread halfway through a fill, so cells that differ show one that still runs.
    const functions = `
      export async function fill(memory) {
        const cells = new Int32Array(memory);
        for (let round = 1; round < 10_000; round++) {
          cells.fill(round);
          await new Promise((resolve) => setTimeout(resolve));
        }
      }`;
    writeFileSync(join(cwd, 'fill.js'), functions);
    const source = `
      const wait = ${wait};
      for (let tries = 0; tries < 5; tries++) {
        const cells = new Int32Array(new SharedArrayBuffer(2 ** 27));
        const pool = ae.threadPool(new URL('./fill.js', import.meta.url));
        const call = pool.call('fill', cells.buffer);
        while (Atomics.load(cells, 0) === 0) await wait(ae.race([ae.sleep(1), call]));
        call.cancel();
        await wait(pool.close());
        console.log(Atomics.load(cells, cells.length - 1) === Atomics.load(cells, 0));
      }`;
    expect(await program(source, backend)).toMatchObject({ code: 0, stdout: 'true\n'.repeat(5), stderr: '' });
  });

  describe.each(['node', 'pure'])('on the %s backend', (backend) => {
    for (const { rule, source, ends } of lifetimes) {
      test(rule, { timeout: 60_000 }, async () => expect(await program(source, backend)).toMatchObject(ends));
    }

    test("writing goes on after the peer's close_notify, except on Bun, where it is an error", async () => {
      const source = `
        const { cert, key } = ${JSON.stringify(certificate())};
        const [near, far] = ae.socketPair();
        const client = new ae.Handle({ stream: near, tls: 'connect', tlsOptions: { ca: cert, peerName: 'localhost' } });
        const server = new ae.Handle({ stream: far, tls: 'accept', tlsOptions: { cert, key } });
        client.pushShutdown();
        await server.read(ae.rest());
        server.pushWrite(ae.line(), 'answer');
        console.log(await server.close().then(() => client.read(ae.line()), (error) => error.code));
        client.destroy();`;
      expect(await program(source, backend)).toMatchObject({
        code: 0,
        stdout: runtime.name === 'Bun' ? 'EPROTO\n' : 'answer\n',
      });
    });
  });
});
