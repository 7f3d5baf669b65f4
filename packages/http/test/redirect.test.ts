import { expect } from 'vitest';
import { closed, mirror, onEachBackend, serve, serveRaw } from './support.js';

/** Answers /STATUS?LOCATION with that redirect, and mirrors anything else. */
const redirector = () =>
  serve(async (request, response) => {
    const [, status, location] = /^\/(3\d\d)\?(.*)/.exec(request.url) ?? [];
    if (!status) return mirror(request, response);
    await request.toArray();
    response.statusCode = Number(status);
    response.setHeader('location', decodeURIComponent(location)).end('moved');
  });

onEachBackend((it) => {
  it('changes the method, and drops the body with its fields, by the status', async (request) => {
    const { url, sockets } = await redirector();
    for (const [status, method, becomes] of [
      [301, 'POST', 'GET'],
      [302, 'POST', 'GET'],
      [303, 'PUT', 'GET'],
      [301, 'PUT', 'PUT'],
      [302, 'DELETE', 'DELETE'],
      [307, 'POST', 'POST'],
      [308, 'POST', 'POST'],
    ]) {
      const options = { method, body: 'abc', headers: { 'Content-Type': 'a/b', 'Content-Length': '3' } };
      const { headers, ...seen } = (await request(`${url}/${status}?/end`, options)).json();
      expect([seen.method, seen.body, headers['content-type'], headers['content-length']]).toEqual(
        becomes === 'GET' ? ['GET', '', undefined, undefined] : [becomes, 'abc', 'a/b', '3'],
      );
    }
    expect(sockets).toHaveLength(1);
    expect((await request(`${url}/303?/end`, { method: 'HEAD' })).body).toHaveLength(0);
  });

  it('resolves relative locations, fragments and raw UTF-8', async (request) => {
    const { url, port } = await redirector();
    expect((await request(`${url}/302?a/../b#mine`)).url).toBe(`${url}/b#mine`);
    expect((await request(`${url}/302?//127.0.0.1:${port}/c%23theirs#mine`)).url).toBe(`${url}/c#theirs`);
    const raw = await serveRaw((socket) => socket.end(`HTTP/1.1 302 Found\r\nLocation: ${url}/voilà\r\n\r\n`));
    expect((await request(raw.url)).json().url).toBe('/voil%C3%A0');
  });

  it('keeps credentials within the origin, and loses them for good outside it', async (request) => {
    const [home, away] = [await redirector(), await redirector()];
    const headers = { authorization: 'secret', cookie: 'a=1', host: 'named', other: 'kept' };
    const seen = async (url, options) => (await request(url, options)).json().headers;
    expect(await seen(`${home.url}/307?/end`, { headers })).toMatchObject(headers);
    for (const [location, { port }] of [
      [away.url, away],
      [`${away.url}/307?${home.url}`, home],
    ]) {
      const { authorization, cookie, host, other } = await seen(`${home.url}/307?${location}`, { headers });
      expect([authorization, cookie, host, other]).toEqual([undefined, undefined, `127.0.0.1:${port}`, 'kept']);
    }
    const withUser = home.url.replace('//', '//a:b@');
    expect((await seen(`${withUser}/302?/end`)).authorization).toBe('Basic YTpi');
    expect((await seen(`${withUser}/302?${away.url}`)).authorization).toBeUndefined();
  });

  it('refuses a response with two locations', async (request) => {
    const raw = await serveRaw((socket) => socket.end('HTTP/1.1 302 Found\r\nLocation: /a\r\nLocation: /b\r\n\r\n'));
    await expect(request(raw.url)).rejects.toThrow(/several places: "\/a, \/b"/);
    const relative = await serve((_, response) => response.writeHead(302, { location: ['a', 'b'] }).end());
    await expect(request(relative.url)).rejects.toThrow(/several places/);
  });

  it('follows a location that is repeated, or has a comma', async (request) => {
    for (const [locations, path] of [
      [['next', 'next'], '/next'],
      [['/a, /b'], '/a,%20/b'],
      [['/?a, http://b', '/?a, http://b'], '/?a,%20http://b'],
    ]) {
      const { url } = await serve((incoming, response) =>
        incoming.url === '/' ? response.writeHead(302, { location: locations }).end() : response.end(incoming.url),
      );
      expect((await request(url)).text()).toBe(path);
    }
  });

  it('follows up to the limit, and fails beyond it', async (request) => {
    const { url } = await redirector();
    const hops = (count) => `${url}${'/302?'.repeat(count)}/end`;
    expect((await request(hops(10))).status).toBe(200);
    await expect(request(hops(11))).rejects.toMatchObject({
      code: 'ELOOP',
      message: expect.stringMatching(/10 redirects/),
    });
    await expect(request(hops(2), { maxRedirects: 1 })).rejects.toMatchObject({ code: 'ELOOP' });
    const unfollowed = await request(hops(1), { maxRedirects: 0 });
    expect([unfollowed.status, unfollowed.headers.location, unfollowed.text()]).toEqual([302, '/end', 'moved']);
  });

  it('follows only to http and https, and only a redirect that has a location', async (request) => {
    const { url } = await redirector();
    await expect(request(`${url}/302?file:///nothing`)).rejects.toMatchObject({ code: 'ENOTSUP' });
    await expect(request(`${url}/302?http://[`)).rejects.toMatchObject({ code: 'EBADMSG' });
    expect((await request(`${url}/300?/end`)).status).toBe(300);
    expect((await request((await serve((_, response) => response.writeHead(302).end())).url)).status).toBe(302);
  });

  it("neither waits for a redirect's body nor shows it to the callbacks", async (request) => {
    const target = await serve((_, response) => response.end('end'));
    const { url, sockets } = await serveRaw((socket) =>
      socket.write(`HTTP/1.1 302 Found\r\nLocation: ${target.url}\r\nContent-Length: 99\r\n\r\nnever ends`),
    );
    const seen = [];
    await request(url, {
      maxBodySize: 3,
      onHeader: ({ status }) => seen.push(status),
      onBody: (bytes) => seen.push(Buffer.from(bytes).toString()),
    });
    expect(seen).toEqual([200, 'end']);
    await closed(sockets[0]);
  });
});
