import { writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { condvar } from '@anyevent/core';
import { expect, test } from 'vitest';
import { certificate } from '../../test/support/certificate.js';
import { freePort, listen } from '../../test/support/peers.js';
import { scratchFolder, start } from '../../test/support/program.js';

const run = (args, env = {}, flags = []) =>
  start(process.execPath, [...flags, 'examples/dist/fetch/main.js', ...args], {
    env: { ANYEVENT_BACKEND: '', no_proxy: '*', ...env },
  });
const serve = async (handler) => `http://127.0.0.1:${await listen(http.createServer(handler))}`;
const lines = (text) => text.trimEnd().split('\n');

test('with no URL, fetches its own services in parallel on each backend', async () => {
  const proxy = `http://127.0.0.1:${await freePort()}`;
  const { code, stdout, stderr } = await run([], { http_proxy: proxy, no_proxy: '' }).done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  const sections = stdout.split('\n\n');
  expect(sections.map((section) => lines(section)[0])).toEqual([
    'node backend, with await',
    expect.stringMatching(/^(uws backend, with await|skipping the uws backend: .+)$/),
    'pure backend, blocking in recv()',
  ]);
  for (const section of sections.filter((each) => !each.startsWith('skipping'))) {
    expect(section.match(/^200 +\d+ bytes +\d+ ms {2}http:/gm)).toHaveLength(4);
    const [, total, sum] = /^total (\d+) ms, sum (\d+) ms$/m.exec(section);
    expect(Number(total)).toBeLessThan(Number(sum));
  }
});

test('says that it skips uws where native add-ons do not load', async () => {
  const { code, stdout } = await run([], {}, ['--no-addons']).done;
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^skipping the uws backend: .*\n\npure backend/m)]);
});

test.each(['node', 'pure'])('on %s, prints each result as it ends, and a failure stops no other', async (backend) => {
  const released = condvar();
  const url = await serve(async (request, response) => {
    if (request.url === '/slow') await released;
    response.writeHead(request.url === '/slow' ? 200 : 404).end('é'.repeat(request.url.length));
  });
  const refused = `http://127.0.0.1:${await freePort()}/`;
  const job = run(['--backend', backend, `${url}/slow`, 'not\na url', refused, `${url}/x`]);
  await job.printed(/^404/m);
  released.send();
  const { code, stdout, stderr } = await job.done;
  expect(code).toBe(1);
  expect(lines(stdout).slice(1)).toEqual([
    expect.stringMatching(`^404 +4 bytes +\\d+ ms  ${url}/x$`),
    expect.stringMatching(`^200 +10 bytes +\\d+ ms  ${url}/slow$`),
    expect.stringMatching(/^total \d+ ms, sum \d+ ms$/),
  ]);
  expect(lines(stderr)).toEqual([
    expect.stringMatching(/^error: not a url: url must be an absolute http/),
    expect.stringMatching(`^error: ${refused}: .*ECONNREFUSED`),
  ]);
});

test('fetches https, and refuses a certificate that it does not trust', async () => {
  const { key, cert } = certificate();
  const url = `https://localhost:${await listen(https.createServer({ key, cert }, (_, response) => response.end('hi')))}`;
  const ca = join(scratchFolder(), 'ca.pem');
  writeFileSync(ca, cert);
  const [trusted, untrusted] = await Promise.all([run([url], { NODE_EXTRA_CA_CERTS: ca }).done, run([url]).done]);
  expect([trusted.code, trusted.stdout]).toEqual([0, expect.stringMatching(/^200 +2 bytes/m)]);
  expect([untrusted.code, lines(untrusted.stderr)]).toEqual([1, [expect.stringMatching(/certificate.*EPROTO/)]]);
});

test('counts a body that is larger than it would keep', async () => {
  const piece = Buffer.alloc(1 << 20);
  const url = await serve((_, response) => {
    for (let count = 0; count < 300; count++) response.write(piece);
    response.end();
  });
  expect((await run([url]).done).stdout).toMatch(/^200 +314572800 bytes/m);
});

test('honours ANYEVENT_BACKEND, unless --backend is given', async () => {
  const env = { ANYEVENT_BACKEND: 'pure' };
  const runs = await Promise.all([run([], env).done, run(['--backend=node'], env).done]);
  expect(runs.map(({ stdout }) => stdout.match(/^\w+(?= backend)/gm))).toEqual([['pure'], ['node']]);
});

test.each([
  [['--backend', 'ev'], {}, /unknown backend "ev": choose one of node, uws, pure/],
  [[], { ANYEVENT_BACKEND: 'ev' }, /ANYEVENT_BACKEND is "ev"/],
  [['--backend'], {}, /--backend/],
  [['--fast'], {}, /--fast/],
  [['--limit', '0'], {}, /--limit must be a whole number of URLs, 1 or more, not "0"/],
  [['--limit=1.5'], {}, /--limit must be/],
  [['--timeout', '5s'], {}, /--timeout must be a whole number of milliseconds, 1 or more, not "5s"/],
  [['--timeout='], {}, /--timeout must be/],
  [['-', '-'], {}, /only once/],
])('refuses %j with %j in one line', async (args, env, message) => {
  const { code, stdout, stderr } = await run(args, env).done;
  expect([code, stdout, lines(stderr)]).toEqual([1, '', [expect.stringMatching(message)]]);
});

test('ends quietly when its output is closed', async () => {
  // The program starts only when its input ends, so it cannot finish before its output is closed.
  const waitForInput = "data:text/javascript,import { readFileSync } from 'node:fs'; readFileSync(0);";
  const { child, done } = run(['--backend', 'node'], {}, ['--import', waitForInput]);
  child.stdout.destroy();
  child.stdin.end();
  expect(await done).toMatchObject({ code: 1, stderr: '' });
});

test('explains itself with --help', async () => {
  const { code, stdout } = await run(['--help']).done;
  expect([code, lines(stdout)[0]]).toEqual([0, 'Usage: npm start -- [--backend NAME] [--output FOLDER] [URL...]']);
});
