import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { nodeBackend } from '@anyevent/backend-node';
import { all, condvar, withBackend } from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { expect, test } from 'vitest';
import { survivors } from '../../../test/support/garbage.js';
import { closed, ok, onEachBackend, serve, serveRaw } from './support.js';

const echoPath = (request, response) => response.end(request.url);
const paths = (count) => Array.from({ length: count }, (_, index) => `/${index}`);

onEachBackend((it) => {
  it('opens no more connections than the limit, for each origin', async (request) => {
    const servers = [await serve(echoPath), await serve(echoPath)];
    const responses = await all(servers.flatMap(({ url }) => paths(50).map((path) => request(url + path))));
    expect(responses.map((response) => response.text())).toEqual([...paths(50), ...paths(50)]);
    for (const { sockets } of servers) {
      expect(sockets).toHaveLength(16);
    }
  });

  it('releases a waiting request as soon as it is cancelled or aborted', async (request) => {
    const { url } = await serve(() => {});
    const pool = httpPool({ maxPerHost: 1 });
    const first = request(url, { pool });
    const withdraw = async (index) => {
      const [body, controller] = [new Uint8Array(8), new AbortController()];
      const waiting = request(url, { pool, method: 'POST', body, signal: controller.signal });
      if (index % 2) waiting.cancel();
      else controller.abort();
      await waiting.catch(() => {});
      return new WeakRef(body);
    };
    const bodies = await Promise.all(Array.from({ length: 20 }, (_, index) => withdraw(index)));
    expect(await survivors(bodies)).toBeLessThan(3);
    first.cancel();
  });

  it("serves waiting requests in order, each in its caller's async context", async (request) => {
    const { url, sockets } = await serve(echoPath);
    const pool = httpPool({ maxPerHost: 1, idleTimeout: 0 });
    const storage = new AsyncLocalStorage();
    const seen = [];
    const note = () => void seen.push(storage.getStore());
    await all(
      paths(5).map((path) => storage.run(path, () => request(url + path, { pool, onHeader: note, onBody: note }))),
    );
    expect(seen).toEqual(paths(5).flatMap((path) => [path, path]));
    expect(sockets).toHaveLength(1);
  });

  it('reuses a connection only if both sides allow it', async (request) => {
    for (const [wire, connections, headers] of [
      [ok('hi'), 1],
      ['HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nhi\r\n0\r\nA: b\r\n\r\n', 1],
      [ok('hi', 'Connection: Keep-Alive\r\n').replace('1.1', '1.0'), 1],
      [ok('hi').replace('1.1', '1.0'), 2],
      [ok('hi', 'Connection: x, Close\r\n'), 2],
      [ok('hi'), 2, { Connection: 'close' }],
      [ok('hi') + ok('forged'), 2],
    ]) {
      const { url, sockets } = await serveRaw((socket) => socket.write(wire));
      for (let round = 0; round < 2; round++) expect((await request(url, { headers })).text()).toBe('hi');
      expect(sockets, wire).toHaveLength(connections);
    }
  });

  it('closes an idle connection on surplus bytes, at its end, and after idleTimeout', async (request) => {
    const { url, sockets } = await serveRaw((socket) => socket.write(ok('hi')));
    for (const disturb of [(socket) => socket.write(ok('forged')), (socket) => socket.end()]) {
      expect((await request(url, { method: 'POST' })).text()).toBe('hi');
      disturb(sockets.at(-1));
      await closed(sockets.at(-1));
    }
    await request(url, { method: 'POST', pool: httpPool({ idleTimeout: 20 }) });
    await closed(sockets[2]);
  });

  it('does not reuse a connection that expired while the loop stood still', async (request) => {
    const { url, sockets } = await serve(echoPath);
    const pool = httpPool({ idleTimeout: 20 });
    await request(url, { pool });
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
    await request(url, { pool });
    expect(sockets).toHaveLength(2);
  });

  it('retries an idempotent request once, on a new connection, if a reused one ends unanswered', async (request) => {
    for (const drop of ['end', 'resetAndDestroy']) {
      const { url, sockets } = await serveRaw((socket, _, count) =>
        count === 3 ? socket[drop]() : socket.write(ok(`${count}`)),
      );
      await all([request(url), request(url)]);
      expect((await request(url, { method: 'DELETE' })).text()).toBe('4');
      expect(sockets).toHaveLength(3);
    }
  });

  it('retries nothing else', async (request) => {
    for (const [options, lastWords, heads] of [
      [{ method: 'POST' }, '', 2],
      [{}, 'H', 2],
      [{}, 'HTTP/1.1 100 Continue\r\n\r\n', 2],
      [{}, '', 3],
    ]) {
      let seen = 0;
      const { url } = await serveRaw((socket) => (++seen === 1 ? socket.write(ok('')) : socket.end(lastWords)));
      await request(url);
      await expect(request(url, options)).rejects.toMatchObject({ code: 'EPIPE' });
      expect(seen).toBe(heads);
    }
  });

  it('once disposed, closes idle connections, fails waiting requests and lets running ones finish', async (request) => {
    const [idle, busy] = [await serve(echoPath), await serve(() => {})];
    const pool = httpPool({ maxPerHost: 1, idleTimeout: Infinity });
    await request(idle.url, { pool });
    const [running, waiting] = [request(busy.url, { pool }), request(busy.url, { pool })];
    const [, response] = await once(busy.server, 'request');
    pool[Symbol.dispose]();
    await expect(waiting).rejects.toMatchObject({ code: 'ECANCELED' });
    await expect(request(idle.url, { pool })).rejects.toMatchObject({ code: 'ECANCELED' });
    response.end('late');
    expect((await running).text()).toBe('late');
    await Promise.all([...idle.sockets, ...busy.sockets].map(closed));
  });

  it("frees the connection before the body's last piece is handled", async (request) => {
    const { url } = await serve(echoPath);
    const pool = httpPool({ maxPerHost: 1, idleTimeout: 0 });
    const inner = condvar();
    await request(url, { pool, onBody: () => request(`${url}/inner`, { pool }).then((value) => inner.send(value)) });
    expect((await inner).text()).toBe('/inner');
  });
});

test('shares a pool on each backend, and no connection between backends', async () => {
  const { url, sockets } = await serve(echoPath);
  const pool = httpPool();
  const twice = async (options) => [await httpRequest(url, options), await httpRequest(url, options)];
  await withBackend(nodeBackend(), async () => {
    await twice({ pool });
    await withBackend(nodeBackend(), () => twice({ pool }));
    expect(sockets).toHaveLength(2);
    await twice({});
    expect(sockets).toHaveLength(3);
  });
});

test('gets back the places of requests that withBackend stopped', async () => {
  const seen = [];
  const { url, server } = await serve((request, response) => seen.push(request.url) > 1 && response.end());
  const [backend, pool] = [nodeBackend(), httpPool({ maxPerHost: 1 })];
  await withBackend(backend, () => {
    for (const path of paths(2)) httpRequest(url + path, { pool });
    return once(server, 'request');
  });
  await withBackend(backend, () => httpRequest(`${url}/later`, { pool }));
  expect(seen).toEqual(['/0', '/later']);
});
