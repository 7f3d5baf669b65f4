import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import zlib from 'node:zlib';
import { all } from '@anyevent/core';
import { httpPool } from '@anyevent/http';
import { afterEach, expect, onTestFinished, vi } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { scratchFolder } from '../../../test/support/program.js';
import { mirror, onEachBackend, serve, serveRaw } from './support.js';

afterEach(() => vi.unstubAllEnvs());

async function serveUnix(handler, tls = undefined) {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  const socketPath = join(scratchFolder(), 'http.sock');
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(socketPath), 'listening');
  return { socketPath, sockets };
}

onEachBackend((it) => {
  it('sends each kind of body as fetch does', async (request) => {
    const { url } = await serve(mirror);
    const essence = ({ body, headers }) => [
      body,
      ...['content-type', 'content-length', 'accept', 'a'].map((name) => headers[name]),
    ];
    for (const body of [
      null,
      Uint8Array.of(65, 66).buffer,
      runInNewContext('new ArrayBuffer(1)'),
      new URLSearchParams({ 'a b': 'é&' }),
    ]) {
      for (const headers of [
        new Headers([
          ['A', '1'],
          ['a', '2'],
        ]),
        new Headers({ 'Content-Type': 'a/b' }),
      ]) {
        const options = { method: 'POST', headers, body };
        expect(essence((await request(url, options)).json())).toEqual(
          essence(await (await fetch(url, options)).json()),
        );
      }
    }
  });

  it('copies an ArrayBuffer at the call', async (request) => {
    const bytes = Uint8Array.of(65);
    const response = request((await serve(mirror)).url, { method: 'PUT', body: bytes.buffer });
    bytes.fill(66);
    expect((await response).json().body).toBe('A');
  });

  it('sends any value as json', async (request) => {
    const { url } = await serve(mirror);
    for (const json of [{ name: 'José' }, null, false, 0, '']) {
      const { body, headers } = (await request(url, { method: 'POST', json, body: null })).json();
      expect([JSON.parse(body), headers['content-type']]).toEqual([json, 'application/json']);
    }
    const headers = { 'content-type': 'application/merge-patch+json' };
    expect((await request(url, { method: 'PATCH', json: {}, headers })).json().headers).toMatchObject(headers);
  });

  it('says whether the status is ok, in the head too', async (request) => {
    const { url } = await serveRaw((socket, head) =>
      socket.end(`HTTP/1.1 ${head.slice(5, 8)}\r\nConnection: close\r\n\r\n`),
    );
    for (const [status, ok] of [
      [101, false],
      [200, true],
      [299, true],
      [300, false],
      [404, false],
    ]) {
      const onHeader = vi.fn();
      const response = await request(`${url}/${status}`, { onHeader });
      expect([response.ok, onHeader.mock.calls[0][0].ok]).toEqual([ok, ok]);
    }
  });

  it('with decompress: false, asks for no coding and undoes only transfer codings', async (request) => {
    const zipped = zlib.gzipSync('text');
    const { url } = await serve((incoming, response) => {
      if (incoming.url === '/moved') return response.writeHead(302, { location: '/' }).end();
      response.setHeader('asked', String(incoming.headers['accept-encoding']));
      if (incoming.url === '/transfer') response.setHeader('transfer-encoding', 'gzip, chunked').end(zipped);
      else response.setHeader('content-encoding', 'gzip').end(zipped);
    });
    const response = await request(`${url}/moved`, { decompress: false });
    expect([response.headers.asked, zipped.equals(response.body)]).toEqual(['undefined', true]);
    expect(() => response.text()).toThrow(/Content-Encoding, "gzip"/);
    expect((await request(`${url}/transfer`, { decompress: false })).text()).toBe('text');
    const headers = { 'accept-encoding': 'br' };
    expect((await request(url, { decompress: false, headers })).headers.asked).toBe('br');
  });

  it('stays on socketPath through redirects, whatever the proxy variables say', async (request) => {
    const outside = await serve(mirror);
    vi.stubEnv('http_proxy', outside.url);
    const { socketPath } = await serveUnix((incoming, response) => {
      if (incoming.url === '/moved') response.writeHead(302, { location: `${outside.url}/end` }).end();
      else mirror(incoming, response);
    });
    const headers = { authorization: 'secret' };
    const get = async (path) => (await request(`http://localhost${path}`, { socketPath, headers })).json();
    expect(await get('/a?b')).toMatchObject({ url: '/a?b', headers: { host: 'localhost', ...headers } });
    const moved = await get('/moved');
    expect([moved.url, moved.headers.authorization, outside.sockets]).toEqual(['/end', undefined, []]);
    await expect(request('http://localhost', { socketPath: `${socketPath}.no` })).rejects.toMatchObject({
      code: 'ENOENT',
    });
  });

  it('keeps the connections, and the limit, of each socketPath apart', async (request) => {
    const tcp = await serve((_, response) => response.end('tcp'));
    const [a, b] = [
      await serveUnix((_, response) => response.end('a')),
      await serveUnix((_, response) => response.end('b')),
    ];
    using pool = httpPool({ maxPerHost: 1 });
    const responses = await all([a, b, tcp, a, b, tcp].map(({ socketPath }) => request(tcp.url, { socketPath, pool })));
    expect(responses.map((each) => each.text()).join()).toBe('a,b,tcp,a,b,tcp');
    expect([a, b, tcp].map(({ sockets }) => sockets.length)).toEqual([1, 1, 1]);
  });

  it("checks the URL's name in TLS over socketPath", async (request) => {
    const { key, cert } = certificate(['localhost']);
    const { socketPath } = await serveUnix(mirror, { key, cert });
    const options = { socketPath, tlsOptions: { ca: cert } };
    expect((await request('https://localhost', options)).ok).toBe(true);
    await expect(request('https://127.0.0.1', options)).rejects.toMatchObject({ code: 'EPROTO' });
  });
});
