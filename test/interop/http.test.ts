import { randomBytes } from 'node:crypto';
import { openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { all, openFd } from '@anyevent/core';
import { expect } from 'vitest';
import { onEachBackend } from '../../packages/http/test/support.js';
import { PAGE, startNginx, startRudeServer, startTinyproxy } from './http-servers.js';

onEachBackend((it) => {
  it('nginx: gets a file whole, gzipped in chunks, in part, and not at all', async (request) => {
    const { http, https, tlsOptions } = await startNginx();
    for (const origin of [http, https]) {
      const get = (headers, method) => request(`${origin}/page.txt`, { tlsOptions, headers, method });
      const zipped = await get();
      expect(zipped.headers).toMatchObject({ 'content-encoding': 'gzip', 'transfer-encoding': 'chunked' });
      const plain = await get({ 'accept-encoding': 'identity' });
      expect(plain.headers['content-length']).toBe(String(Buffer.byteLength(PAGE)));
      expect([zipped.text() === PAGE, plain.text() === PAGE]).toEqual([true, true]);

      const others = await all([
        get({ range: 'bytes=0-5' }),
        get({ 'if-none-match': plain.headers.etag }),
        get({}, 'HEAD'),
      ]);
      expect(others.map((each) => `${each.status} ${each.text()}`)).toEqual(['206 line 0', '304 ', '200 ']);
    }
  });

  it('nginx: keeps a connection for as many requests as the server allows', async (request) => {
    const { https, tlsOptions } = await startNginx();
    const counts = [];
    for (let round = 0; round < 7; round++) {
      counts.push((await request(`${https}/credentials`, { tlsOptions })).headers['x-request']);
    }
    expect(counts.join()).toBe('1,2,3,4,5,1,2');
  });

  it('nginx: follows redirects into TLS, which it verifies', async (request) => {
    const { http, https, tlsOptions } = await startNginx();
    const response = await request(`${http}/moved`, { tlsOptions });
    expect([response.url, response.text() === PAGE]).toEqual([`${https}/page.txt`, true]);
    await expect(request(`${http}/moved`)).rejects.toMatchObject({ code: 'EPROTO' });
  });

  it('nginx: hears a refusal during an upload', async (request) => {
    const { http } = await startNginx();
    expect((await request(http, { method: 'POST', body: new Uint8Array(32 << 20) })).status).toBe(413);
  });

  it('nginx: stores a streamed file, in chunks and with a length, by every way in', async (request) => {
    const { http, https, tlsOptions, socketPath, folder } = await startNginx();
    const bytes = randomBytes(3_000_000);
    writeFileSync(join(folder, 'source'), bytes);
    const proxy = `http://me:secret@127.0.0.1:${await startTinyproxy(new URL(https).port)}`;
    let count = 0;
    for (const [origin, options] of [[http], [https], [https, { proxy }], ['http://localhost', { socketPath }]]) {
      for (const headers of [{}, { 'content-length': String(bytes.length) }]) {
        const [path, body] = [`files/${count++}`, openFd(openSync(join(folder, 'source')))];
        const { status } = await request(`${origin}/${path}`, { method: 'PUT', headers, body, tlsOptions, ...options });
        expect([status, bytes.equals(readFileSync(join(folder, path)))]).toEqual([201, true]);
      }
    }
  });

  it('nginx: refuses a stream that has no end, and keeps nothing of it', async (request) => {
    const { http, https, tlsOptions } = await startNginx();
    for (const origin of [http, https]) {
      const body = openFd(openSync('/dev/zero'));
      expect((await request(`${origin}/files/endless`, { method: 'PUT', body, tlsOptions })).status).toBe(413);
      expect((await request(`${origin}/files/endless`, { tlsOptions })).status).toBe(404);
    }
  });

  it('nginx: serves on a Unix socket, which is kept for the next request', async (request) => {
    const { socketPath } = await startNginx();
    const get = (options) => request('http://localhost/page.txt', { socketPath, ...options });
    const [zipped, plain] = [await get(), await get({ decompress: false })];
    expect(
      [zipped, plain].map((each) => [
        each.text() === PAGE,
        each.headers['content-encoding'],
        each.headers['x-request'],
      ]),
    ).toEqual([
      [true, 'gzip', '1'],
      [true, undefined, '2'],
    ]);
  });

  it('Python: hears a refusal that a reset follows at once', async (request) => {
    const bytes = new Uint8Array(8 << 20);
    for (const scheme of ['http', 'https']) {
      const { url, tlsOptions } = await startRudeServer(scheme);
      for (let round = 0; round < 16; round++) {
        const body = round % 2 ? bytes : openFd(openSync('/dev/zero'));
        expect((await request(url, { method: 'PUT', body, tlsOptions })).text()).toBe('no');
      }
    }
  });

  it('tinyproxy: passes http on and tunnels https, and its password goes no further', async (request) => {
    const { http, https, tlsOptions } = await startNginx();
    const proxy = `http://me:secret@127.0.0.1:${await startTinyproxy(new URL(https).port)}`;
    const options = { proxy, tlsOptions, headers: { authorization: 'mine' } };
    for (const origin of [http, https]) {
      expect((await request(`${origin}/credentials`, options)).text()).toBe('origin=mine proxy=');
      const page = await request(`${origin}/page.txt`, options);
      expect(page.text() === PAGE).toBe(true);
      if (origin === http) expect(page.headers.via).toMatch(/tinyproxy/);
      else expect(page.headers['x-request']).toBe('2');
    }
  });

  it('tinyproxy: its refusal is a response for http, and an error for https', async (request) => {
    const { http, https, tlsOptions } = await startNginx();
    const address = `127.0.0.1:${await startTinyproxy(1)}`;
    expect((await request(http, { proxy: address })).status).toBe(407);
    await expect(request(https, { proxy: address, tlsOptions })).rejects.toThrow(/refused a tunnel.*407/);
    await expect(request(https, { proxy: `me:secret@${address}`, tlsOptions })).rejects.toThrow(
      /refused a tunnel.*403/,
    );
  });
});
