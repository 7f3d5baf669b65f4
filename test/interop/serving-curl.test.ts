import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { httpServer } from '@anyevent/core';
import { expect } from 'vitest';
import { certificate } from '../support/certificate.js';
import { captureLog } from '../support/log.js';
import { scratchFolder } from '../support/program.js';
import { curl, digest, LARGE, onEachServer, startCurl, withSite } from './serving-site.js';
import { pemFile } from './support.js';

const CHUNKED = ['--header', 'Transfer-Encoding: chunked'];

function largeFile() {
  const path = join(scratchFolder(), 'large');
  writeFileSync(path, LARGE);
  return path;
}

onEachServer((test) => {
  test('curl keeps one connection for HEAD, GET and a missing page', () =>
    withSite({}, async ({ origin }) => {
      const figures = '%{http_code} %header{content-length} %{size_download} %{num_connects}\n';
      const transfer = (...args) => ['--noproxy', '*', '--output', '/dev/null', '--write-out', figures, ...args];
      const [head, large] = [transfer('--head', `${origin}/large`), transfer(`${origin}/large`)];
      const output = await curl(...head, '--next', ...large, '--next', ...transfer(`${origin}/missing`));
      expect(output).toBe(`200 ${LARGE.length} 0 1\n200 ${LARGE.length} ${LARGE.length} 0\n404 0 0 0\n`);
    }));

  test('curl uploads with a length, and in chunks, after a 100 Continue', () =>
    withSite({}, async ({ origin }) => {
      const upload = ['--upload-file', largeFile(), '--expect100-timeout', '100', `${origin}/digest`];
      expect([await curl(...upload), await curl(...CHUNKED, ...upload)]).toEqual([digest(LARGE), digest(LARGE)]);
    }));

  test('curl hears the 413 for an upload that it is still sending', () =>
    withSite({ maxBodySize: 1000 }, async ({ origin }) => {
      const upload = ['--upload-file', largeFile(), '--output', '/dev/null', '--write-out', '%{http_code}'];
      for (const framing of [[], CHUNKED]) expect(await curl(...framing, ...upload, `${origin}/digest`)).toBe('413');
    }));

  test('curl gets each event as it comes, and a whole stream that ends its connection', () =>
    withSite({}, async ({ origin, events }) => {
      const listener = startCurl('--no-buffer', `${origin}/events`);
      for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
        events.trySend(event);
        await listener.printed(new RegExp(event));
      }
      events.close();
      expect(await listener.done).toMatchObject({ code: 0, stdout: 'data: 1\n\ndata: 2\n\n' });
      expect(digest(await curl(`${origin}/last`))).toBe(digest(LARGE));
    }));

  test('curl does not take a stream that failed for a whole one', async () => {
    const log = captureLog();
    const begun = {};
    async function* failing() {
      yield 'begun';
      await begun.client.printed(/begun/);
      throw new Error('the source broke');
    }
    const server = await httpServer({}, () => ({ body: failing() }));
    begun.client = startCurl('--no-buffer', `http://127.0.0.1:${server.address.port}/`);
    const [partialFile, failedToReceive] = [18, 56];
    expect([partialFile, failedToReceive]).toContain((await begun.client.done).code);
    await server.close();
    expect(log).toEqual([expect.stringContaining('the source broke')]);
  });

  test("curl's offer of HTTP/2 is a plain request, with and without TLS", async () => {
    const tlsOptions = certificate();
    for (const options of [{}, { tlsOptions }]) {
      await withSite(options, async ({ origin }) => {
        const args = ['--http2', '--cacert', pemFile({ cert: tlsOptions.cert })];
        const seen = JSON.parse(await curl(...args, '--data', 'x', `${origin}/request?q=1`));
        expect(seen).toMatchObject({ method: 'POST', target: '/request?q=1', secure: 'tlsOptions' in options });
        expect(digest(await curl(...args, `${origin}/large`))).toBe(digest(LARGE));
      });
    }
  });
});
