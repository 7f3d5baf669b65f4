import { createHash, randomBytes } from 'node:crypto';
import { getEventListeners, once } from 'node:events';
import net from 'node:net';
import zlib from 'node:zlib';
import { condvar, sleep } from '@anyevent/core';
import { httpPool } from '@anyevent/http';
import { expect } from 'vitest';
import { listen } from '../../../test/support/peers.js';
import { closed, failure, ok, onEachBackend, plateau, serve, serveRaw } from './support.js';

const MiB = 1 << 20;
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
/** 1 GiB of zeros. */
const bomb = Buffer.concat(Array(64).fill(zlib.gzipSync(Buffer.alloc(16 * MiB))));
const serveGzip = (bytes) => serve((_, response) => response.setHeader('content-encoding', 'gzip').end(bytes));

onEachBackend((it) => {
  it('carries a large body both ways at once', async (request) => {
    const { url } = await serve((incoming, response) => incoming.pipe(response));
    const body = randomBytes(12 * MiB);
    expect(digest((await request(url, { method: 'POST', body })).body)).toBe(digest(body));
  });

  it('holds the server back while onBody waits', async (request) => {
    const piece = Buffer.alloc(MiB);
    let sent = 0;
    const { url } = await serve(async (_, response) => {
      for (; sent < 96; sent++) if (!response.write(piece)) await once(response, 'drain');
      response.end();
    });
    const [paused, resume] = [condvar(), condvar()];
    const sizes = [];
    const onBody = (bytes) => {
      sizes.push(bytes.length);
      paused.send();
      return sizes.length % 2 ? resume : Promise.resolve();
    };
    const response = request(url, { onBody });
    await paused;
    expect(await plateau(() => sent)).toBeLessThan(48);
    expect(sizes).toHaveLength(1);
    resume.send();
    expect((await response).body).toHaveLength(0);
    expect(sizes.reduce((sum, size) => sum + size)).toBe(96 * MiB);
  });

  it('applies maxBodySize exactly, in every framing and after decompression', async (request) => {
    const body = 'x'.repeat(1000);
    for (const { url } of [
      await serve((_, response) => response.end(body)),
      await serve((_, response) => response.write(body, () => response.end())),
      await serveRaw((socket) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${body}`)),
      await serveGzip(zlib.gzipSync(body)),
      await serveGzip(zlib.gzipSync(body, { level: 0 })),
    ]) {
      expect((await request(url, { maxBodySize: 1000 })).text()).toBe(body);
      for (const onBody of [undefined, () => {}]) {
        await expect(request(url, { maxBodySize: 999, onBody })).rejects.toMatchObject({ code: 'ENOSPC' });
      }
    }
  });

  it('inflates a bomb no faster than it is consumed', async (request) => {
    const { url } = await serveGzip(bomb);
    await expect(request(url, { maxBodySize: MiB })).rejects.toMatchObject({ code: 'ENOSPC' });

    const before = process.memoryUsage().arrayBuffers;
    const sizes = [];
    const onBody = async (bytes) => {
      sizes.push(bytes.length);
      await sleep(20);
      throw process.memoryUsage().arrayBuffers - before;
    };
    expect(await failure(request(url, { onBody }))).toBeLessThan(32 * MiB);
    expect(sizes).toHaveLength(1);
  });

  it('fails with what a callback throws or rejects with, and drops the connection', async (request) => {
    const error = new Error('mine');
    const raise = () => {
      throw error;
    };
    const { url, sockets } = await serve((_, response) => response.write('start'));
    for (const options of [{ onHeader: raise }, { onBody: raise }, { onBody: async () => raise() }]) {
      expect(await failure(request(url, options))).toBe(error);
      await closed(sockets.at(-1));
    }
  });

  it('takes a refusal that comes during the upload, and stops sending', async (request) => {
    let received = 0;
    const server = net.createServer((socket) => {
      socket.once('data', () => socket.pause().write(ok('no').replace('200 OK', '413 Too Large')));
      socket.on('data', (bytes) => (received += bytes.length)).on('error', () => {});
    });
    const accepted = once(server, 'connection');
    const url = `http://127.0.0.1:${await listen(server)}`;
    expect((await request(url, { method: 'PUT', body: new Uint8Array(64 * MiB) })).status).toBe(413);
    await closed((await accepted)[0].resume());
    expect(received).toBeLessThan(64 * MiB);
  });

  it('finishes an upload that the server accepted early', async (request) => {
    const received = condvar();
    const { url } = await serve((incoming, response) => {
      let size = 0;
      incoming.on('data', (bytes) => (size += bytes.length)).on('end', () => received.send(size));
      response.writeHead(202).end();
    });
    expect((await request(url, { method: 'PUT', body: new Uint8Array(32 * MiB) })).status).toBe(202);
    expect(await received).toBe(32 * MiB);
  });

  it('times out before the head, in the body and in a handshake', async (request) => {
    const silent = await serveRaw(() => {});
    const stalling = await serve((_, response) => response.write('start'));
    for (const url of [silent.url, stalling.url, silent.url.replace('http', 'https')]) {
      await expect(request(url, { timeout: 50 })).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    }
  });

  it('is aborted at once at every stage, and frees its place', async (request) => {
    const seen = [];
    const { url, server } = await serve(({ url: path }, response) => {
      seen.push(path);
      if (path === '/next') response.end('next');
      else if (path === '/body') response.write('start');
    });
    const pool = httpPool({ maxPerHost: 1, idleTimeout: 0 });
    const reason = new Error('enough');
    const stages = {
      before: (start, abort) => [abort(), start('/unsent')],
      connecting: (start, abort) => [start('/unsent'), abort()],
      queued: (start, abort) => [request(`${url}/next`, { pool }), start('/unsent'), abort()],
      'in the jar': (start, abort) => {
        request(`${url}/next`, { pool });
        start('/unsent', { cookieJar: { getCookieStringSync: abort, setCookieSync() {} } });
      },
      'before the head': (start, abort) => [start('/silent'), once(server, 'request').then(abort)],
      'in onHeader': (start, abort) => start('/body', { onHeader: abort, onBody: () => seen.push('/unsent') }),
      'in onBody': (start, abort) => start('/body', { onBody: abort }),
      'in the body': (start, abort) => start('/body', { onBody: () => void sleep(1).then(abort) }),
      paused: (start, abort) => start('/body', { onBody: () => sleep(1).then(abort).then(condvar) }),
    };
    for (const [stage, play] of Object.entries(stages)) {
      const controller = new AbortController();
      const { signal } = controller;
      let future = null;
      let readyAtOnce = false;
      const abort = () => {
        controller.abort(reason);
        readyAtOnce = future?.ready ?? true;
      };
      play((path, options) => (future = request(url + path, { pool, signal, ...options })), abort);
      const next = request(`${url}/next`, { pool });
      expect(await failure(future), stage).toBe(reason);
      expect([readyAtOnce, (await next).text(), getEventListeners(signal, 'abort')], stage).toEqual([true, 'next', []]);
    }
    expect(seen).not.toContain('/unsent');
  });

  it('shares its abort listener, and removes it', async (request) => {
    const { url } = await serve((_, response) => response.end());
    const { signal } = new AbortController();
    const futures = Array.from({ length: 40 }, () => request(url, { signal }));
    expect(getEventListeners(signal, 'abort').length).toBeLessThan(3);
    await Promise.all(futures);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});
