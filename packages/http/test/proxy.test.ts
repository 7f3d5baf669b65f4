import net from 'node:net';
import { afterEach, expect, vi } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { mirror, onEachBackend, serve, serveRaw } from './support.js';

afterEach(() => vi.unstubAllEnvs());

/** Mirrors plain requests instead of passing them on. Its tunnels all lead to `port` on loopback. */
async function fakeProxy(port = undefined) {
  const proxy = await serve(mirror);
  const tunnels = [];
  proxy.server.on('connect', ({ url, headers }, client) => {
    tunnels.push({ url, headers });
    client.write('HTTP/1.1 200 Connected\r\nContent-Length: 5\r\n\r\n');
    client.pipe(net.connect(port, '127.0.0.1').on('error', () => client.destroy())).pipe(client);
  });
  return { ...proxy, tunnels };
}

onEachBackend((it) => {
  it('sends the absolute form, with credentials from the URL or the caller', async (request) => {
    const { port } = await fakeProxy();
    const proxy = `a:b@127.0.0.1:${port}`;
    expect((await request('http://c:d@localhost:1/x?y#z', { proxy })).json()).toMatchObject({
      url: 'http://localhost:1/x?y',
      headers: { host: 'localhost:1', 'proxy-authorization': 'Basic YTpi', authorization: 'Basic Yzpk' },
    });
    const headers = { 'proxy-authorization': 'Bearer x' };
    expect((await request('http://localhost:1', { proxy, headers })).json().headers).toMatchObject(headers);
  });

  it("tunnels https, checks the origin's name, and shows each side only its own credentials", async (request) => {
    const { key, cert } = certificate(['localhost']);
    const origin = await serve(mirror, { key, cert });
    const { url: proxy, tunnels } = await fakeProxy(origin.port);
    const options = { proxy, tlsOptions: { ca: cert }, headers: { 'Proxy-Authorization': 'p', Authorization: 'o' } };
    const target = `localhost:${origin.port}`;
    for (let round = 0; round < 2; round++) {
      const { url, headers } = (await request(`https://${target}/x`, options)).json();
      expect([url, headers.authorization, headers['proxy-authorization']]).toEqual(['/x', 'o', undefined]);
    }
    expect(tunnels).toEqual([
      { url: target, headers: { host: target, 'user-agent': 'anyevent-http', 'proxy-authorization': 'p' } },
    ]);
    await expect(request('https://[::1]/', options)).rejects.toMatchObject({ code: 'EPROTO' });
    expect(tunnels[1].url).toBe('[::1]:443');
  });

  it("never takes a proxy's answer to CONNECT for the origin's", async (request) => {
    for (const [answer, code, message] of [
      ['HTTP/1.1 407 Who\r\n\r\n', 'ECONNREFUSED', /proxy 127.0.0.1:\d+ refused a tunnel to localhost:1: 407 "Who"/],
      ['HTTP/1.1 302 Found\r\nLocation: /\r\n\r\n', 'ECONNREFUSED', /302/],
      ['HTTP/1.1 200 OK\r\n\r\nHTTP/1.1 200 OK\r\n\r\nforged', 'EPROTO', /./],
      ['', 'EPIPE', /proxy/],
    ]) {
      const { url: proxy } = await serveRaw((socket) => socket.end(answer));
      await expect(request('https://localhost:1', { proxy })).rejects.toMatchObject({
        code,
        message: expect.stringMatching(message),
      });
    }
  });

  it('reads the environment for each request', async (request) => {
    const [origin, { url: proxy }] = [await serve(mirror), await fakeProxy()];
    const viaProxy = async (environment, host, options) => {
      vi.unstubAllEnvs();
      for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
      return (await request(`http://${host}:${origin.port}/`, options)).json().url !== '/';
    };
    for (const [expected, environment, host = '127.0.0.1', options] of [
      [true, { http_proxy: proxy }],
      [false, { http_proxy: proxy }, undefined, { proxy: false }],
      [true, { HTTP_PROXY: proxy }],
      [false, { HTTP_PROXY: proxy, REQUEST_METHOD: 'GET' }],
      [false, { HTTP_PROXY: proxy, http_proxy: '' }],
      [false, { https_proxy: proxy }],
      [true, { no_proxy: '*' }, undefined, { proxy }],
      [false, { http_proxy: proxy, NO_PROXY: '*' }],
      [false, { http_proxy: proxy, no_proxy: 'a.test, ::1 127.0.0.1' }],
      [false, { http_proxy: proxy, no_proxy: `127.0.0.1:${origin.port}` }],
      [true, { http_proxy: proxy, no_proxy: '127.0.0.1:1,0.1,,10.0.0.0/8,/x' }],
      [false, { http_proxy: proxy, no_proxy: '127.0.0.0/8' }],
      [false, { http_proxy: proxy, no_proxy: '.LocalHost' }, 'localhost'],
      [true, { http_proxy: proxy, no_proxy: 'host,a.localhost' }, 'localhost'],
    ]) {
      expect(await viaProxy(environment, host, options), JSON.stringify(environment)).toBe(expected);
    }
    await expect(viaProxy({ http_proxy: 'socks5://localhost' }, 'localhost')).rejects.toThrow(/http_proxy in the env/);
  });

  it('uses https_proxy for https', async (request) => {
    vi.stubEnv('HTTPS_PROXY', (await serveRaw((socket) => socket.end('HTTP/1.1 403 No\r\n\r\n'))).url);
    await expect(request('https://localhost:1')).rejects.toThrow(/refused a tunnel/);
  });
});
