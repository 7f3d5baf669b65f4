import { once } from 'node:events';
import http from 'node:http';
import { setStrict } from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { CookieJar } from 'tough-cookie';
import { expect, onTestFinished, test } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { freePort } from '../../../test/support/peers.js';
import { mirror, ok, onEachBackend, serve, serveRaw } from './support.js';

const nowhere = `http://127.0.0.1:${await freePort()}/`;

test.each([
  [{ method: 'GET / HTTP/1.1\r\n' }, TypeError, /method/],
  [{ method: '' }, TypeError, /method/],
  [{ method: 'connect' }, TypeError, /CONNECT/],
  [{ headers: { a: 'b\r\nc: d' } }, TypeError, /headers\["a"\].*"\\r"/],
  [{ headers: { a: 'b\n' } }, TypeError, /headers/],
  [{ headers: { a: '\0' } }, TypeError, /headers/],
  [{ headers: { a: '\u010d\u010a' } }, TypeError, /Latin-1/],
  [{ headers: { 'a: b': 'c' } }, TypeError, /name in headers/],
  [{ headers: { 'a\n': 'c' } }, TypeError, /name in headers/],
  [{ headers: { a: 1 } }, TypeError, /headers\["a"\] must be a string/],
  [{ headers: new Map() }, TypeError, /headers must be a plain object/],
  [{ headers: { 'Content-Length': '1' }, body: 'é' }, TypeError, /Content-Length.*length, 2/],
  [{ headers: { 'Transfer-Encoding': 'gzip' } }, TypeError, /Transfer-Encoding/],
  [{ body: {} }, TypeError, /body must be a string, .* not Object/],
  [{ body: 0 }, TypeError, /body/],
  [{ body: new Uint16Array(1) }, TypeError, /not Uint16Array/],
  [{ body: new FormData() }, TypeError, /not FormData/],
  [{ body: '', json: 1 }, TypeError, /body and json/],
  [{ json: () => {} }, TypeError, /json must be/],
  [{ json: Promise.resolve() }, TypeError, /waited for/],
  [{ headers: new Headers({ a: '\x01' }) }, TypeError, /control characters/],
  [{ decompress: 'no' }, TypeError, /decompress/],
  [{ socketPath: '' }, TypeError, /socketPath/],
  [{ socketPath: 'a.sock', proxy: 'localhost:1' }, TypeError, /socketPath and proxy/],
  [{ timeout: -1 }, RangeError, /timeout/],
  [{ timeout: '1' }, TypeError, /timeout/],
  [{ maxRedirects: 1.5 }, RangeError, /maxRedirects/],
  [{ maxBodySize: Number.NaN }, RangeError, /maxBodySize/],
  [{ onBody: true }, TypeError, /onBody/],
  [{ proxy: 'socks5://localhost' }, TypeError, /proxy/],
  [{ tlsOptions: { verify: 'no' } }, TypeError, /verify/],
  [{ tlsOptions: 1 }, TypeError, /tlsOptions/],
  [{ cookieJar: {} }, TypeError, /cookieJar/],
  [{ pool: { maxPerHost: 1 } }, TypeError, /pool/],
  [{ signal: {} }, TypeError, /signal/],
  [null, TypeError, /options/],
])('refuses the options %j at the call', (options, type, message) => {
  expect(() => httpRequest(nowhere, options)).toThrow(type);
  expect(() => httpRequest(nowhere, options)).toThrow(message);
});

test('refuses a bad URL at the call, and does not show its password', () => {
  for (const url of ['', '/a', 'localhost:80', 'file:///a', 'http://', undefined, new URL('ftp://localhost')]) {
    expect(() => httpRequest(url)).toThrow(/^url must be an absolute http/);
  }
  expect(() => httpRequest('http://me:secret@localhost:x/')).toThrow(/not "http:\/\/localhost:x\/"$/);
  expect(() => httpRequest('http://me:se/cret@localhost/')).toThrow('not "http://localhost/"');
  expect(() => httpRequest('me:secret@localhost/a')).toThrow('not "localhost/a"');
  expect(() => httpRequest('ftp://localhost/@scope/a')).toThrow('not "ftp://localhost/@scope/a"');
});

test("checks a pool's options, and their names in strict mode", () => {
  expect(() => httpPool({ maxPerHost: 0 })).toThrow(RangeError);
  expect(httpPool({ maxSockets: 1 }).maxPerHost).toBe(16);
  setStrict(true);
  onTestFinished(() => setStrict(false));
  expect(() => httpPool({ maxSockets: 1 })).toThrow(/unknown name "maxSockets"/);
  expect(() => httpRequest(nowhere, { data: '' })).toThrow(/unknown name "data"/);
});

onEachBackend((it) => {
  it('sends exactly this', async (request) => {
    const { url, port } = await serveRaw((socket, head) => socket.write(ok(head), 'latin1'));
    const headers = { 'x-name': 'old', 'X-Name': 'Zoë', 'Proxy-Authorization': 'Basic x' };
    const { body } = await request(`${url}/a b/é?q=\r\n1#part`, { method: 'post', headers });
    expect(Buffer.from(body).toString('latin1').split('\r\n')).toEqual([
      'POST /a%20b/%C3%A9?q=1 HTTP/1.1',
      `Host: 127.0.0.1:${port}`,
      'X-Name: Zoë',
      'User-Agent: anyevent-http',
      'Accept: */*',
      'Accept-Encoding: gzip, deflate',
      'Content-Length: 0',
    ]);
  });

  it("lets the caller's fields replace the defaults", async (request) => {
    const headers = { host: 'other', 'user-agent': 'mine', accept: 'a/b', range: 'bytes=0-1' };
    expect((await request((await serve(mirror)).url, { headers })).json().headers).toEqual(headers);
  });

  it('frames the body itself, as it was at the call', async (request) => {
    const { url } = await serve(mirror);
    for (const headers of [{}, { 'content-length': '2' }, { 'Transfer-Encoding': 'chunked' }]) {
      const body = Buffer.from('é');
      const response = request(url, { method: 'PUT', headers, body });
      body.fill(0);
      expect((await response).json()).toMatchObject({ body: 'é', headers: { 'content-length': '2' } });
    }
  });

  it("turns the URL's user and password into Basic credentials", async (request) => {
    const { port, url } = await serve(mirror);
    const target = new URL(`http://zoë:p%40ss%@127.0.0.1:${port}/`);
    const response = await request(target);
    expect(response.json().headers.authorization).toBe(`Basic ${Buffer.from('zoë:p@ss%').toString('base64')}`);
    expect([response.url, target.password]).toEqual([`${url}/`, 'p%40ss%']);
    expect((await request(target, { headers: { authorization: 'x' } })).json().headers.authorization).toBe('x');
  });

  it('reaches an IPv6 address', async (request, { skip }) => {
    const server = http.createServer(mirror).listen(0, '::1');
    onTestFinished(() => void server.close());
    await once(server, 'listening').catch(() => skip('this machine has no IPv6 loopback'));
    const host = `[::1]:${server.address().port}`;
    expect((await request(`http://${host}`)).json().headers.host).toBe(host);
  });

  it('reports a refused connection through the Future', async (request) => {
    await expect(request(nowhere)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });

  it('verifies the certificate, and shares a connection only between equal tlsOptions', async (request) => {
    const { key, cert } = certificate();
    const { url, sockets } = await serve(mirror, { key, cert });
    const tlsOptions = { verify: false };
    await request(url, { tlsOptions });
    await expect(request(url)).rejects.toMatchObject({ code: 'EPROTO' });
    await expect(request(url, { tlsOptions: { ca: cert, peerName: 'other' } })).rejects.toMatchObject({
      code: 'EPROTO',
    });
    for (let round = 0; round < 3; round++) await request(url, { tlsOptions: { ca: Buffer.from(cert) } });
    expect(sockets).toHaveLength(4);
    tlsOptions.verify = true;
    await expect(request(url, { tlsOptions })).rejects.toMatchObject({ code: 'EPROTO' });
  });

  it('keeps cookies in a tough-cookie jar, on every hop', async (request) => {
    const { url, port } = await serve((incoming, response) => {
      if (incoming.url !== '/login') return mirror(incoming, response);
      const cookies = ['id=7; Expires=Fri, 01 Jan 2100 00:00:00 GMT', 'deep=1; Path=/deep', 'x=1; Domain=other.test'];
      response.writeHead(302, { location: '/home', 'set-cookie': cookies }).end();
    });
    const cookieJar = new CookieJar();
    const sent = async (to, headers) => (await request(to, { cookieJar, headers })).json().headers.cookie;
    expect(await sent(`${url}/login`)).toBe('id=7');
    expect(await sent(`${url}/deep/er`, { Cookie: 'own=1' })).toBe('own=1; deep=1; id=7');
    expect(await sent(`http://localhost:${port}/`)).toBeUndefined();
  });

  it("keeps a jar's cookies from becoming fields", async (request) => {
    const cookieJar = { getCookieStringSync: () => 'a=1\r\nX: y', setCookieSync() {} };
    await expect(request((await serve(mirror)).url, { cookieJar })).rejects.toThrow(/cookieJar's cookies/);
  });
});
