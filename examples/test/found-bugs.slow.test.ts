import { expect, test } from 'vitest';
import { start } from '../../test/support/program.js';

const run = (name) => start(process.execPath, ['examples/dist/found-bugs/main.js', name]).done;

const BUGS = [
  {
    name: 'http-proxy-middleware',
    simulated: [/^The client got status 200 with "one\\n.*Error occurred while trying to proxy/m],
    real: [/^The client got status 200 with "one\\nError occurred while trying to proxy/m],
  },
  {
    name: 'aedes',
    simulated: [/^The subscriber never received order-\d+\.$/m, /^The subscriber received order-\d+ twice\.$/m],
    real: [/^Reads: 1\. .* received two\.$/m, /^Reads: 2\. .* received one, two, two\.$/m],
  },
  {
    name: 'ssh2',
    simulated: [/^Handshake failed: signature verification failed$/m, /passes with `fragment: false`/],
    real: [/^Reads: 2\. The login succeeded\.\nReads: 3\. Handshake failed: signature verification failed\.$/m],
  },
  {
    name: 'socket.io',
    simulated: [/^The client received event \d+ twice\.$/m],
    real: [/The client received 1, 2, 3, 2, 3\.$/m],
  },
];

test.for(BUGS)('finds the bug of $name in the simulator, and confirms it on real sockets', async (bug) => {
  const { code, stdout, stderr } = await run(bug.name);
  expect([code, stderr]).toEqual([0, '']);
  const [simulated, real] = stdout.split(`== ${bug.name}: on real sockets`);
  for (const pattern of bug.simulated) expect(simulated).toMatch(pattern);
  expect(simulated).not.toContain('not deterministic');
  for (const pattern of bug.real) expect(real).toMatch(pattern);
});

test('refuses an unknown name, and lists the known ones', async () => {
  const { code, stdout, stderr } = await run('express');
  expect([code, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/^There is no example for "express"\.\n.*\nNAME is one of http-proxy-middleware, aedes/);
});
