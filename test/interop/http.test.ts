import { all } from '@anyevent/core';
import { expect } from 'vitest';
import { onEachBackend } from '../../packages/http/test/support.js';
import { PAGE, startNginx, startTinyproxy } from './http-servers.js';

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
