// Cancelling a request is aborting its signal, so each stage is stopped in both ways.
import { once } from 'node:events';
import {
  activeWatchers,
  all,
  condvar,
  coroutine,
  Handle,
  sleep,
  socketPair,
  tcpServer,
  until,
  withTimeout,
} from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { explore } from '@anyevent/sim';
import { expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';
import { closed, failure, ok, onEachBackend, serveRaw } from './support.js';

const why = new Error('no longer wanted');

const WAYS = {
  cancel(request, url, options) {
    const future = request(url, options);
    return { future, stop: () => future.cancel(why) };
  },
  abort(request, url, options) {
    const controller = new AbortController();
    return { future: request(url, { ...options, signal: controller.signal }), stop: () => controller.abort(why) };
  },
};

const REPLIES = {
  '/ok': ok('fine'),
  '/half': 'HTTP/1.1 200 OK\r\nContent-Length: 8\r\n\r\nhalf',
  '/moved': 'HTTP/1.1 307 Moved\r\nLocation: /silent\r\nSet-Cookie: a=b\r\nContent-Length: 0\r\n\r\n',
};

/** Answers by `REPLIES`. Any other path is left waiting, and `silent` gets its socket. */
async function site() {
  const [paths, silent] = [[], condvar()];
  const server = await serveRaw((socket, head) => {
    const [, path] = head.split(' ');
    paths.push(path);
    if (REPLIES[path]) socket.write(REPLIES[path]);
    else silent.send(socket);
  });
  return { ...server, paths, silent };
}

function endlessBody() {
  const [near, body] = socketPair();
  const feeder = new Handle({ stream: near, onEof: () => feeder.destroy(), onError() {} });
  feeder.pushWrite('some');
  return { body, dropped: feeder.closed };
}

onEachBackend((it) => {
  for (const [way, begin] of Object.entries(WAYS)) {
    /** `body` gets a pool with one place, which must be free again in the end. */
    const stage = (name, body) =>
      it(`${way}: ${name}`, async (request) => {
        using pool = httpPool({ maxPerHost: 1 });
        const server = await site();
        const start = (path, options) => begin(request, new URL(path, server.url), { pool, ...options });
        const stop = async (job) => {
          job.stop();
          expect(job.future.ready).toBe(true);
          expect(await failure(job.future)).toBe(why);
        };
        await body({ ...server, start, stop });
        expect((await request(`${server.url}/ok`, { pool })).text()).toBe('fine');
      });

    stage('while it waits for a place', async ({ start, stop, silent, paths }) => {
      const { body, dropped } = endlessBody();
      const [first, second, third] = [start('/silent'), start('/never', { method: 'PUT', body }), start('/ok')];
      const socket = await silent;
      await stop(second);
      await dropped;
      socket.write(ok('late'));
      expect((await all([first.future, third.future])).map((each) => each.text())).toEqual(['late', 'fine']);
      expect(paths).toEqual(['/silent', '/ok']);
    });

    stage('just as it is given a place', async ({ start, silent, paths }) => {
      const jobs = [start('/silent'), start('/never'), start('/never')];
      await silent;
      for (const job of jobs) job.stop();
      for (const job of jobs) expect(await failure(job.future)).toBe(why);
      expect(paths).toEqual(['/silent']);
    });

    stage('while it connects', ({ start, stop }) => stop(start('/silent')));

    stage('during the TLS handshake', async ({ start, stop, server, port }) => {
      // Twice, as https has places of its own.
      for (let round = 0; round < 2; round++) {
        const job = start(`https://127.0.0.1:${port}/`);
        const [socket] = await once(server, 'connection');
        await once(socket, 'data');
        await stop(job);
        await closed(socket);
      }
    });

    stage('while a proxy opens a tunnel', async ({ start, stop, silent, url, port }) => {
      const job = start(`https://127.0.0.1:${port}/`, { proxy: url });
      const socket = await silent;
      await stop(job);
      await closed(socket);
    });

    stage('while it checks an idle connection', async ({ start, stop, paths }) => {
      await start('/ok').future;
      await sleep(10);
      await stop(start('/never'));
      await start('/ok').future;
      expect(paths).toEqual(['/ok', '/ok']);
    });

    stage('while it uploads', async ({ start, stop, silent }) => {
      const { body, dropped } = endlessBody();
      const job = start('/silent', { method: 'PUT', body });
      const socket = await silent;
      await stop(job);
      await Promise.all([dropped, closed(socket)]);
    });

    stage('while it uploads, with the response all there', async ({ start, stop, sockets }) => {
      const [{ body, dropped }, paused] = [endlessBody(), condvar()];
      const job = start('/ok', { method: 'PUT', body, onBody: () => paused.send() ?? condvar() });
      await paused;
      await stop(job);
      await Promise.all([dropped, closed(sockets[0])]);
    });

    stage('while it waits for onBody, whose Future is left alone', async ({ start, stop, sockets }) => {
      const [paused, pause] = [condvar(), condvar({ onCancel() {} })];
      const job = start('/half', { onBody: () => paused.send() ?? pause });
      await paused;
      await stop(job);
      await closed(sockets[0]);
      expect(pause.ready).toBe(false);
      pause.send();
    });

    stage('inside onHeader', async ({ start }) => {
      const pieces = [];
      const job = start('/ok', { onHeader: () => job.stop(), onBody: (bytes) => pieces.push(bytes) });
      expect(await failure(job.future)).toBe(why);
      await sleep(0);
      expect(pieces).toEqual([]);
    });

    stage('between two hops', async ({ start, paths }) => {
      const job = start('/moved', { cookieJar: { getCookieStringSync: () => '', setCookieSync: () => job.stop() } });
      expect(await failure(job.future)).toBe(why);
      await start('/ok').future;
      expect(paths).toEqual(['/moved', '/ok']);
    });

    stage('after a redirect', async ({ start, stop, silent }) => {
      const job = start('/moved');
      const socket = await silent;
      await stop(job);
      await closed(socket);
    });

    stage('does nothing once it is ready', async ({ start, sockets }) => {
      const job = start('/ok');
      await job.future;
      job.stop();
      await start('/ok').future;
      expect([job.future.recv().text(), sockets.length]).toEqual(['fine', 1]);
    });
  }

  it('a timeout reaches thousands of requests through coroutines', async (request) => {
    using pool = httpPool({ maxPerHost: 2 });
    const { url } = await site();
    const ask = () =>
      coroutine(function* () {
        return yield* request(`${url}/silent`, { pool });
      });
    expect(await failure(withTimeout(20, all(Array.from({ length: 5000 }, ask))))).toMatchObject({ code: 'ETIMEDOUT' });
    expect((await request(`${url}/ok`, { pool })).text()).toBe('fine');
  });
});

test('in a blocking script, a cancelled request logs nothing and holds nothing open', async () => {
  const { url } = await site();
  const script = `
    import { httpPool, httpRequest } from '@anyevent/http';
    const pool = httpPool({ maxPerHost: 1 });
    const ask = (path) => httpRequest('${url}' + path, { pool });
    const [first, second] = [ask('/silent'), ask('/silent')];
    second.cancel(new Error('nobody looks at this'));
    try { ae.withTimeout(50, first).recv(); } catch (error) { console.log(error.code); }
    console.log(ask('/ok').recv().text());`;
  expect(await program(script, { backend: 'pure' }).done).toMatchObject({
    code: 0,
    stdout: 'ETIMEDOUT\nfine\n',
    stderr: '',
  });
});

test('wherever the timeouts strike, the pool keeps its places', async () => {
  const outcomes = new Set();
  await explore({ runs: 30 }, async (sim) => {
    sim.host('web', () =>
      tcpServer({ host: '0.0.0.0', port: 80 }, (stream) => {
        const peer = new Handle({ stream, onError() {} });
        peer.readEach(until('\r\n\r\n'), (head) =>
          peer.pushWrite(REPLIES[Buffer.from(head).includes('/moved') ? '/moved' : '/ok']),
        );
      }),
    );
    const pool = httpPool({ maxPerHost: 2 });
    const ask = () => httpRequest('http://web/moved', { pool, onBody: () => sleep(5) });
    const jobs = Array.from({ length: 8 }, () => withTimeout(sim.random() * 250, ask()));
    for (const job of await Promise.allSettled(jobs)) outcomes.add(job.value?.status ?? job.reason.code);

    // A request that has to queue holds a timer that never fires.
    const later = [1, 2, 3].map(() => httpRequest('http://web/ok', { pool }));
    expect(activeWatchers().filter(({ description }) => description === 'after Infinity ms')).toHaveLength(1);
    await all(later);
  });
  expect(outcomes).toEqual(new Set([200, 'ETIMEDOUT']));
});

test('a timeout names the origin that was waited for, and no secret of the URL', async () => {
  const source = `
    import { httpRequest } from '@anyevent/http';
    const server = await ae.httpServer({}, () => ae.condvar());
    const host = '127.0.0.1:' + server.address.port;
    const request = httpRequest('http://me:secret@' + host + '/?secret', { proxy: false });
    await ae.withTimeout(5, request).catch(({ message }) => console.log(message.replace(host, 'HOST')));
    await server.close();`;
  expect((await program(source).done).stdout).toBe('5 ms passed while waiting for the response from http://HOST\n');
});

test('a blocked recv() is refused once onBody has given a promise, and the request can still be awaited', async () => {
  const source = `
    import { httpRequest } from '@anyevent/http';
    const server = ae.httpServer({}, () => ({ body: 'text' })).recv();
    const request = httpRequest('http://127.0.0.1:' + server.address.port, { proxy: false, async onBody() {} });
    try { request.recv(); } catch ({ code, message }) { console.log(code, message.includes('waits for a promise')); }
    console.log((await request).status);
    await server.close();`;
  expect((await program(source, { backend: 'pure' }).done).stdout).toBe('EDEADLK true\n200\n');
});
