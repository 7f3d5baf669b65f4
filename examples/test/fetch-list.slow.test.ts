// The fetcher's limits, its list on standard input, and Ctrl-C.
import http from 'node:http';
import { condvar } from '@anyevent/core';
import { expect, test } from 'vitest';
import { describeBackends } from '../../packages/conformance/test/backends.js';
import { example } from '../../test/support/example.js';
import { listen } from '../../test/support/peers.js';

const serve = async (handler) => `http://127.0.0.1:${await listen(http.createServer(handler))}`;
const lines = (text) => text.trimEnd().split('\n');
const fetched = (stdout) => Array.from(stdout.matchAll(/^200 .* ms {2}(.*)$/gm), ([, url]) => url);

describeBackends((backend) => {
  const run = (args) => example('fetch', args, { backend, env: { no_proxy: '*' } });
  const runOn = (input, args = ['--limit', '1', '-']) => {
    const { child, done } = run(args);
    child.stdin.end(input);
    return done;
  };

  test.for([3, 120])('--limit %i has that many under way, and no more', async (limit) => {
    let [held, most] = [[], 0];
    const url = await serve((_, response) => {
      most = Math.max(most, held.push(response));
      // The pause only gives one too many the chance to show.
      if (held.length === limit) setTimeout(() => held.splice(0).map((each) => each.end()), 50);
    });
    const { code, stdout } = await run(['--limit', `${limit}`, ...Array(2 * limit).fill(url)]).done;
    expect([code, most, fetched(stdout).length]).toEqual([0, limit, 2 * limit]);
  });

  test('--timeout ends a body that trickles, and counts from the turn of each URL', async () => {
    const url = await serve((request, response) => {
      if (request.url === '/quick') return response.end();
      const drip = setInterval(() => response.write('.'), 20);
      response.on('close', () => clearInterval(drip));
    });
    const { code, stdout, stderr } = await run(['--limit=1', '--timeout=2000', `${url}/drip`, `${url}/quick`]).done;
    expect([code, fetched(stdout)]).toEqual([1, [`${url}/quick`]]);
    expect(stderr).toMatch(new RegExp(`^error: ${url}/drip: no whole response in \\d{4,} ms \\(ETIMEDOUT\\)\n$`));
  });

  test.for([
    ['with a mark, CRLF, blank lines and spaces', (a, b) => `\ufeff${a}\r\n\r\n \t\r\n  ${b}\u00a0\r\n`],
    ['with comments, quotes and no last line end', (a, b) => `# mine\n"${a}"\n${b}`],
    ['with bare CRs', (a, b) => `${a}\r${b}\r`],
    ['as UTF-16', (a, b) => Buffer.from(`\ufeff${a}\r\n${b}\r\n`, 'utf16le')],
  ])('reads a list %s', async ([, save]) => {
    const url = await serve((_, response) => response.end());
    const urls = [`${url}/café#top`, `${url}/b?c=1,2`];
    const { code, stdout, stderr } = await runOn(save(...urls), ['--limit=1', `${url}/first`, '-', `${url}/last`]);
    expect([code, stderr, fetched(stdout)]).toEqual([0, '', [`${url}/first`, ...urls, `${url}/last`]]);
  });

  test('names a line that it cannot read, and goes on', async () => {
    const url = await serve((_, response) => response.end());
    const { code, stdout, stderr } = await runOn(Buffer.from(`\n${url}/café\n${url}/\0\n${url}/b\n`, 'latin1'));
    expect([code, fetched(stdout)]).toEqual([1, [`${url}/b`]]);
    expect(lines(stderr)).toEqual([
      'error: line 2 of standard input is in an unknown encoding: save the list as UTF-8',
      'error: line 3 of standard input has a NUL: save the list as UTF-8',
    ]);
  });

  test('refuses an empty list', async () => {
    expect(await runOn('\r\n')).toMatchObject({ code: 1, stderr: 'error: standard input has no URL\n' });
  });

  test('ends when its output is closed, though the list goes on', async () => {
    const url = await serve((_, response) => response.end());
    const { child, printed, done } = run(['-']);
    await printed(/backend/);
    child.stdout.destroy();
    child.stdin.write(`${url}\n`);
    expect(await done).toMatchObject({ code: 1, stderr: '' });
  });

  test('on SIGINT, cancels the requests and the open list, and prints what it has', async () => {
    const [asked, dropped] = [condvar(), condvar()];
    const url = await serve((request, response) => {
      if (request.url === '/quick') return response.end('hi');
      response.on('close', () => dropped.send());
      asked.send();
    });
    const { child, done } = run(['--limit=1', '-']);
    child.stdin.write(['/quick', '/silent', '/never', '/never'].map((path) => `${url}${path}\n`).join(''));
    await asked;
    child.kill('SIGINT');
    const { code, stdout, stderr } = await done;
    await dropped;
    expect([code, stderr]).toEqual([130, 'interrupted\n']);
    expect(lines(stdout).slice(1)).toEqual([
      expect.stringMatching(`^200 +2 bytes +\\d+ ms  ${url}/quick$`),
      expect.stringMatching(`^--- +0 bytes +\\d+ ms  ${url}/silent$`),
      '1 fetched, 0 failed, 1 cancelled, 2 not started',
      expect.stringMatching(/^total \d+ ms, sum \d+ ms$/),
    ]);
  });
});
