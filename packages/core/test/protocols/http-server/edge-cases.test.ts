// Requests and replies that are unusual but legal, and clients that leave early.
import { once } from 'node:events';
import tls from 'node:tls';
import { channel, condvar, fromPromise } from '@anyevent/core';
import { expect } from 'vitest';
import { certificate } from '../../../../../test/support/certificate.js';
import { survivors } from '../../../../../test/support/garbage.js';
import { captureLog } from '../../../../../test/support/log.js';
import {
  ask,
  bodyOf,
  describeServing,
  eventually,
  head,
  opening,
  raw,
  statuses,
} from '../../../../../test/support/serving.js';

describeServing((test) => {
  for (const kind of ['Future', 'promise']) {
    test(`clients that leave a shared ${kind} are released, and the others get its reply`, async (serve) => {
      const event = condvar();
      const shared = kind === 'Future' ? event : Promise.resolve(event);
      const requests = [];
      let gone = 0;
      const { port } = await serve({}, (request) => {
        requests.push(new WeakRef(request));
        request.signal.addEventListener('abort', () => gone++);
        return shared;
      });
      // One at a time, so that each is the last one who waits.
      for (let count = 1; count <= 20; count++) {
        const { socket } = raw(port, head('GET /'));
        await eventually(() => requests.length).toBe(count);
        socket.destroy();
        await eventually(() => gone).toBe(count);
      }
      expect(await survivors(requests)).toBeLessThan(3);
      const patient = ask(port, 'GET /');
      await eventually(() => requests.length).toBe(21);
      event.send({ body: 'news' });
      expect(bodyOf(await patient)).toBe('news');
    });
  }

  test('a reply that comes after its client has left has its body closed', async (serve) => {
    const [reply, asked, body] = [condvar(), condvar(), channel(1)];
    const { port } = await serve({}, (request) => {
      asked.send(request.signal);
      return reply;
    });
    const { socket } = raw(port, head('GET /'));
    const signal = await asked;
    socket.destroy();
    await once(signal, 'abort');
    reply.send({ body });
    expect(body.trySend('late')).toBe(false);
  });

  test('a streamed body is held to a Content-Length of 0', async (serve) => {
    const log = captureLog();
    async function* body(text) {
      yield text;
    }
    const { port } = await serve({}, ({ path }) => ({ headers: { 'content-length': 0 }, body: body(path.slice(1)) }));
    expect(await ask(port, 'GET /')).toMatch(/^HTTP\/1.1 200 .*Content-Length: 0\r\n/s);
    expect(log).toEqual([]);
    expect(statuses(await ask(port, 'GET /data'))).toEqual([500]);
    expect(log).toEqual([expect.stringMatching(/over its Content-Length of 0/)]);
  });

  test('a generator that returns a promise in place of a reply gets 500', async (serve) => {
    const log = captureLog();
    const { port } = await serve({}, function* () {
      yield* fromPromise(Promise.resolve());
      return Promise.resolve({ body: 'forgotten' });
    });
    expect(statuses(await ask(port, 'GET /'))).toEqual([500]);
    expect(log).toEqual([expect.stringMatching(/has to be waited for first/)]);
  });

  test('an absolute target replaces the Host header', async (serve) => {
    const { port } = await serve({}, ({ headers, target }) => ({ body: `${headers.host} ${target}` }));
    expect(bodyOf(await ask(port, 'GET http://target.test:81?q'))).toBe('target.test:81 /?q');
    expect(statuses(await ask(port, 'GET http://user@target.test/'))).toEqual([400]);
  });

  test('a bad permessage-deflate offer is declined, and the next one counts', async (serve) => {
    const { port } = await serve({ webSocket: { compress: true } }, () => ({ webSocket() {} }));
    const bad = ['new', 'server_max_window_bits', 'client_max_window_bits=99', 'a=;', 'server_no_context_takeover=1'];
    for (const offer of bad.map((parameter) => `permessage-deflate; ${parameter}`)) {
      for (const next of ['', ', permessage-deflate; server_max_window_bits="10"']) {
        const peer = raw(port, opening('/', `Sec-WebSocket-Extensions: ${offer}${next}`));
        await peer.sees(/\r\n\r\n/);
        expect([statuses(peer.input), /server_max_window_bits=10/.test(peer.input)]).toEqual([[101], next !== '']);
      }
    }
  });

  test('a client that half-closes gets the replies that need no waiting, and no other', async (serve) => {
    const { port } = await serve({}, async ({ path }) => (path === '/slow' ? condvar() : {}));
    const peer = raw(port);
    peer.socket.end(head('GET /') + head('GET /') + head('GET /slow') + head('GET /'));
    expect(statuses(await peer.ended)).toEqual([200, 200]);
  });

  test('the same holds over TLS', async (serve) => {
    const { cert, key } = certificate();
    const { port } = await serve({ tlsOptions: { cert, key } }, () => ({ body: 'healthy' }));
    const socket = tls.connect({ port, host: '127.0.0.1', servername: 'localhost', ca: cert });
    await once(socket, 'secureConnect');
    socket.end(head('GET /'));
    expect(bodyOf(Buffer.concat(await socket.toArray()).toString())).toBe('healthy');
  });
});
