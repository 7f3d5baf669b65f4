import { createHash, randomBytes } from 'node:crypto';
import { getEventListeners, once } from 'node:events';
import net from 'node:net';
import { Duplex, PassThrough, Readable } from 'node:stream';
import { fromNodeStream } from '@anyevent/backend-node/streams';
import { condvar, Handle, io, setLogger, socketPair } from '@anyevent/core';
import { httpPool } from '@anyevent/http';
import { expect, onTestFinished } from 'vitest';
import { certificate } from '../../../test/support/certificate.js';
import { listen } from '../../../test/support/peers.js';
import { closed, failure, mirror, ok, onEachBackend, plateau, serve, serveRaw } from './support.js';

const MiB = 1 << 20;
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');

/** A body, the Handle that feeds it, and a Future of the moment at which the client closes the body. */
function pipe(start = '') {
  const [near, body] = socketPair();
  const feeder = new Handle({ stream: near, onEof: () => feeder.destroy(), onError() {} });
  feeder.pushWrite(start);
  return { body, feeder, dropped: feeder.closed };
}

/** A stream that gives these pieces, one for each read, and then ends. */
function streamOf(...pieces) {
  const [near, body] = socketPair({ capacity: Infinity });
  io(near, 'w', () => {
    if (body.closed || pieces.length === 0) near.close();
    else if (body.unread === 0) near.write(Buffer.from(pieces.shift()));
  });
  return body;
}

/** Keeps all that its first client sends. `onData(socket, text)` gets what has come so far. */
async function recorder(onData = () => {}) {
  const all = condvar();
  let clients = 0;
  const server = net.createServer((socket) => {
    const isFirst = clients++ === 0;
    let text = '';
    socket
      .on('error', () => {})
      .on('data', (bytes) => {
        text += bytes;
        onData(socket, text);
      });
    if (isFirst) socket.on('close', () => all.send(text));
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, all };
}

function warnings() {
  const first = condvar();
  setLogger({ warn: (message) => first.send(message) });
  onTestFinished(() => setLogger(console));
  return first;
}

onEachBackend((it) => {
  it('sends a stream in chunks as it comes, closes it, and keeps the connection', async (request) => {
    const begun = condvar();
    const { url, sockets } = await serve((incoming, response) => {
      incoming.once('readable', () => begun.send());
      begun.then(() => mirror(incoming, response));
    });
    const { body, feeder } = pipe('one, ');
    const response = request(url, { method: 'POST', body });
    await begun;
    feeder.pushWrite('two');
    feeder.close();
    expect((await response).json()).toMatchObject({ body: 'one, two', headers: { 'transfer-encoding': 'chunked' } });
    expect(() => request(url, { method: 'POST', body })).toThrow(/closed stream/);
    expect((await request(url, { method: 'POST', body: streamOf() })).json().body).toBe('');
    expect(sockets).toHaveLength(1);
  });

  it('carries a large stream both ways at once, also over TLS', async (request) => {
    const { key, cert } = certificate();
    const bytes = randomBytes(6 * MiB);
    for (const tls of [undefined, { key, cert }]) {
      const { url } = await serve((incoming, response) => incoming.pipe(response), tls);
      const { body } = await request(url, { method: 'PUT', body: streamOf(bytes), tlsOptions: { ca: cert } });
      expect(digest(body)).toBe(digest(bytes));
    }
  });

  it('takes from the stream no faster than the server reads', async (request) => {
    const { url, server } = await serve(() => {});
    const { body, feeder } = pipe();
    const response = request(url, { method: 'PUT', body });
    let fed = 0;
    (async () => {
      for (; fed < 96; fed++) if (!feeder.pushWrite(new Uint8Array(MiB))) await feeder.drained();
      feeder.close();
    })();
    const [incoming, reply] = await once(server, 'request');
    expect(await plateau(() => fed)).toBeLessThan(48);
    let size = 0;
    incoming.on('data', (bytes) => (size += bytes.length)).on('end', () => reply.end(String(size)));
    expect((await response).json()).toBe(96 * MiB);
  });

  it("goes by the caller's Content-Length", async (request) => {
    const { url } = await serve(mirror);
    for (const pieces of [[], ['a'], ['ab', 'cd']]) {
      const text = pieces.join('');
      const headers = { 'content-length': String(text.length) };
      const seen = (await request(url, { method: 'PUT', headers, body: streamOf(...pieces) })).json();
      expect(seen).toMatchObject({ body: text, headers });
      expect(seen.headers).not.toHaveProperty('transfer-encoding');
    }
  });

  it('never completes a request whose stream has another length', async (request) => {
    for (const [length, pieces, message] of [
      [4, ['abc'], /is 4 bytes.*ended after 3/],
      [4, ['abcde'], /has more/],
      [4, ['ab', 'cd', 'GET / HTTP/1.1\r\n\r\n'], /has more/],
      [0, ['a'], /has more/],
    ]) {
      const { url, all } = await recorder((socket, text) => text.includes('PUT') || socket.write(ok('')));
      // So that there is a connection to record, even if the PUT sends nothing.
      await request(url);
      const headers = { 'Content-Length': String(length) };
      const error = await failure(request(url, { method: 'PUT', headers, body: streamOf(...pieces) }));
      expect([error.code, error.message]).toEqual(['EINVAL', expect.stringMatching(message)]);
      const [, , received] = (await all).split('\r\n\r\n');
      if (length === 0) expect(received).toBeUndefined();
      else expect(received.length).toBeLessThan(length);
    }
  });

  it('leaves the stream to the caller if the call throws', async (request) => {
    const [near, body] = socketPair();
    const headers = { 'Content-Length': '-1' };
    expect(() => request('http://localhost:1', { body, headers })).toThrow(/Content-Length.*number of bytes/);
    near.write(Uint8Array.of(7));
    expect([...body.read()]).toEqual([7]);
    expect(() => request('http://localhost:1', { body: Readable.from([]) })).toThrow(/fromNodeStream/);
  });

  it('cuts the request if the stream fails, or is closed under it', async (request) => {
    const source = new Readable({ read() {} });
    source.push('half');
    const duplex = Duplex.from({ readable: source, writable: new PassThrough() });
    const other = pipe('half');
    for (const [body, spoil, code] of [
      [fromNodeStream(duplex), () => source.destroy(Object.assign(new Error('bad disk'), { code: 'EIO' })), 'EIO'],
      [other.body, () => other.body.close(), 'EBADF'],
    ]) {
      const { url, all } = await recorder((_, text) => text.endsWith('half\r\n') && spoil());
      await expect(request(url, { method: 'PUT', body })).rejects.toMatchObject({ code });
      expect(await all).toMatch(/\r\n\r\n4\r\nhalf\r\n$/);
    }
  });

  it('closes the stream however the request fails, and frees its place', async (request) => {
    const { url, server } = await serve((incoming, response) => {
      if (incoming.url === '/reset') incoming.socket.destroy();
      else if (incoming.url === '/next') response.end();
    });
    const pool = httpPool({ maxPerHost: 1, idleTimeout: 0 });
    for (const stage of ['before', 'queued', 'sending', 'reset']) {
      const { body, dropped } = pipe('start');
      const controller = new AbortController();
      const abort = () => controller.abort(stage);
      if (stage === 'before') abort();
      if (stage === 'queued') request(`${url}/next`, { pool });
      const response = request(`${url}/${stage}`, { method: 'PUT', body, pool, signal: controller.signal });
      if (stage === 'queued') abort();
      if (stage === 'sending') await once(server, 'request').then(abort);
      const error = await failure(response);
      expect(error.code ?? error).toMatch(stage === 'reset' ? /^(EPIPE|ECONNRESET)$/ : stage);
      await dropped;
      await request(`${url}/next`, { pool });
    }
  });

  it('follows a redirect that drops the body, and refuses one that needs it again', async (request) => {
    const { url } = await serve((incoming, response) => {
      if (incoming.url === '/end') mirror(incoming, response);
      else response.writeHead(Number(incoming.url.slice(1)), { location: '/end' }).end();
    });
    const outcome = async (status, method, options) => {
      const { body, dropped } = pipe('start');
      const result = await request(`${url}/${status}`, { method, body, ...options }).catch((error) => error);
      await dropped;
      return result;
    };
    const { method, body, headers } = (await outcome(302, 'POST')).json();
    expect([method, body, headers['transfer-encoding']]).toEqual(['GET', '', undefined]);
    expect((await outcome(303, 'PUT')).status).toBe(200);
    expect(await outcome(301, 'PUT')).toMatchObject({ code: 'ENOTSUP', message: expect.stringMatching(/sent again/) });
    expect((await outcome(307, 'POST')).code).toBe('ENOTSUP');
    expect((await outcome(307, 'POST', { maxRedirects: 0 })).headers.location).toBe('/end');
  });

  it('does not repeat a PUT whose stream has been read', async (request) => {
    const { url, sockets } = await serveRaw((socket, _, count) => (count === 1 ? socket.write(ok('')) : socket.end()));
    await request(url);
    await expect(request(url, { method: 'PUT', body: pipe('start').body })).rejects.toMatchObject({ code: 'EPIPE' });
    expect(sockets).toHaveLength(1);
  });

  it('drops the rest, and the connection, after an early refusal', async (request) => {
    const { url, all } = await recorder(
      (socket, text) => text.endsWith('start\r\n') && socket.write(ok('no').replace('200', '413')),
    );
    const { body, dropped } = pipe('start');
    expect((await request(url, { method: 'PUT', body })).text()).toBe('no');
    await dropped;
    expect(await all).toMatch(/start\r\n$/);
  });

  it('sends the rest after an early acceptance, outside the pool', async (request) => {
    const { url, all } = await recorder((socket, text) => /(start\r\n|^GET.*)$/s.test(text) && socket.write(ok('')));
    const { body, feeder } = pipe('start');
    const options = { pool: httpPool({ maxPerHost: 1, idleTimeout: 0 }), signal: new AbortController().signal };
    await request(url, { method: 'PUT', body, ...options });
    await request(url, options);
    feeder.pushWrite('end');
    feeder.close();
    expect(await all).toMatch(/start\r\n3\r\nend\r\n0\r\n\r\n$/);
    expect(getEventListeners(options.signal, 'abort')).toEqual([]);
  });

  it('ends that rest on an abort; and with a warning, if the stream is bad or the server leaves', async (request) => {
    const { url, sockets } = await serveRaw((socket) => socket.write(ok('')));
    for (const [end, warning] of [
      [({ controller }) => controller.abort()],
      [({ feeder }) => feeder.pushWrite('far too much'), /upload to http.* cut short.*has more/],
      [() => sockets.at(-1).end(), /the server closed/],
    ]) {
      const [{ body, feeder, dropped }, controller, warned] = [pipe('start'), new AbortController(), warnings()];
      await request(url, { method: 'PUT', body, headers: { 'content-length': '9' }, signal: controller.signal });
      end({ feeder, controller });
      await Promise.all([dropped, closed(sockets.at(-1))]);
      expect(warned.ready && warned.recv()).toEqual(warning ? expect.stringMatching(warning) : false);
    }
  });
});
