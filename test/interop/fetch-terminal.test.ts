// The fetcher on a real pty, which Python makes.
import http from 'node:http';
import { expect, test } from 'vitest';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { listen } from '../support/peers.js';
import { start } from '../support/program.js';

const ON_A_PTY = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

/** The lines that stay on the screen. */
const screen = (output) =>
  output
    .trimEnd()
    .split('\r\n')
    .map((line) => line.split('\r\x1b[K').at(-1));

describeBackends((backend) => {
  const onTerminal = (...args) =>
    start('python3', ['-c', ON_A_PTY, process.execPath, 'examples/dist/fetch/main.js', ...args], {
      env: { ANYEVENT_BACKEND: backend, TERM: 'xterm', no_proxy: '*' },
    });
  const serve = async () => {
    const server = http.createServer(({ url }, response) =>
      url === '/quick' ? response.end('hi') : response.write('part'),
    );
    return `http://127.0.0.1:${await listen(server)}`;
  };

  test('shows progress, and leaves only the results after Ctrl-C', async () => {
    const url = await serve();
    const { child, printed, done } = onTerminal('--limit=1', `${url}/quick`, `${url}/stuck`, `${url}/never`);
    await printed(/1 of 3 done, 0 failed, 6 bytes, [\d.]+ s/);
    child.stdin.write('\x03');
    const { code, stdout } = await done;
    expect(code).toBe(130);
    expect(screen(stdout).slice(1)).toEqual([
      expect.stringMatching(`^200 +2 bytes +\\d+ ms  ${url}/quick$`),
      expect.stringMatching(`^--- +4 bytes +\\d+ ms  ${url}/stuck$`),
      '1 fetched, 0 failed, 1 cancelled, 1 not started',
      expect.stringMatching(/^total \d+ ms, sum \d+ ms$/),
      'interrupted',
    ]);
  });

  test.for([
    ['Ctrl-D', '\x04', 0],
    ['Ctrl-C', '\x03', 130],
  ])('fetches a typed URL at once, and ends at %s', async ([, key, code]) => {
    const { child, printed, done } = onTerminal('-');
    child.stdin.write(`${await serve()}/quick\n`);
    await printed(/^200 +2 bytes/m);
    child.stdin.write(key);
    expect(await done).toMatchObject({ code, stdout: expect.stringMatching(/total \d+ ms/) });
  });
});
