// Where uWS on its own would break a rule of `httpServer`. The rules themselves are the conformance suite's.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { createRequire } from 'node:module';
import { buffer, text } from 'node:stream/consumers';
import { uwsBackend } from '@anyevent/backend-uws';
import { channel, condvar, httpServer, sleep, withBackend, wsServer } from '@anyevent/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { testOn } from '../../../test/support/backends.ts';
import { certificate } from '../../../test/support/certificate.ts';
import { program, scratchFolder } from '../../../test/support/program.ts';
import { opening, raw } from '../../../test/support/serving.ts';
import { uwsMissing } from '../../../test/support/uws.ts';
import { eventually } from '../../../test/support/websockets.ts';
import { head, MIB, serveRaw, standstill } from './raw-client.ts';

const testOnUws = testOn(uwsBackend);
const CHUNKED = 'Transfer-Encoding: chunked';

async function* piecesOf(...pieces) {
  yield* pieces;
}

async function get(url, options = {}) {
  const client = url.startsWith('https') ? https : http;
  return (await once(client.get(url, { agent: false, ...options }), 'response'))[0];
}

describe.skipIf(uwsMissing)('httpServer on uWS', () => {
  testOnUws('sends Latin-1 headers, well-formed text, and the whole target', async () => {
    const { connect, finish } = await serveRaw({}, ({ target }) => ({ headers: { a: 'é' }, body: `${target}\ud800` }));
    await connect(head('GET /a?')).hears(/\r\na: \xe9\r\n.*uWebSockets.*\r\n\r\n\/a\?\xef\xbf\xbd$/s);
    await finish();
  });

  for (const [kind, body, ending] of [
    ['no body', () => null, /\r\nContent-Length: 0\r\n(Date: [^\r]+\r\n)?\r\n$/],
    ['an empty stream', () => piecesOf(), /\r\nContent-Length: 0\r\n(Date: [^\r]+\r\n)?\r\n$/],
    ['a short body', () => 'hi', /Content-Length: 2\r\n\r\nhi$/],
    ['a long body', () => `${'x'.repeat(8 * MIB)}!`, /x!$/],
    ['one byte', () => '!', /Content-Length: 1\r\n\r\n!$/],
    ['a body over the cork buffer', () => `${'x'.repeat(20_000)}!`, /x!$/],
  ]) {
    testOnUws(`ends the connection after ${kind}, whichever side asks`, async () => {
      const handler = ({ path }) => ({ headers: path === '/close' ? { connection: 'close' } : {}, body: body() });
      const { connect, finish } = await serveRaw({}, handler);
      for (const request of [
        head('GET /close'),
        head('GET /', 'Connection: close'),
        head('GET /', 'Connection: keep-alive, Close'),
        `${head('POST /', CHUNKED)}0\r\n\r\n`,
      ]) {
        const reply = await connect(request).ended;
        expect(reply.match(/^Connection: close\r$/gm)).toHaveLength(1);
        expect(reply.slice(-200)).toMatch(ending);
      }
      await finish();
    });
  }

  testOnUws('ends a last chunked reply with a plain last chunk, and closes if the client asked for that', async () => {
    const handler = () => ({ headers: { connection: 'close' }, body: piecesOf('a', 'b') });
    const { connect, finish } = await serveRaw({}, handler);
    const reply = /\r\nConnection: close\r\n.*\r\n\r\n1\r\na\r\n1\r\nb\r\n0\r\n\r\n$/s;
    expect(await connect(head('GET /', 'Connection: close')).ended).toMatch(reply);
    await connect(head('GET /')).hears(reply);
    await finish();
  });

  testOnUws('sends one 100 Continue whatever the case of Expect, and then any kind of reply', async () => {
    const replies = {
      '/whole': (body) => ({ body }),
      '/headers': (body) => ({ headers: { a: 'é: b' }, body }),
      '/chunks': (body) => ({ body: piecesOf(body) }),
      '/long': (body) => ({ body: body.repeat(50_000) }),
      '/close': (body) => ({ headers: { connection: 'close' }, body }),
    };
    const { url, finish } = await serveRaw({}, async (request) => replies[request.path](await request.text()));
    const agent = new http.Agent({ keepAlive: true });
    for (const expectation of ['100-continue', '100-Continue']) {
      for (const path of Object.keys(replies)) {
        const headers = { expect: expectation, 'content-length': 2 };
        const request = http.request(url + path, { agent, method: 'POST', headers });
        const onContinue = vi.fn(() => request.end('hi'));
        const [response] = await once(request.on('continue', onContinue), 'response');
        expect([response.statusMessage, response.headers.a]).toEqual(['OK', path === '/headers' ? 'é: b' : undefined]);
        expect(await text(response)).toBe('hi'.repeat(path === '/long' ? 50_000 : 1));
        expect(onContinue).toHaveBeenCalledOnce();
      }
    }
    await finish();
  });

  testOnUws('refuses a request line that Node refuses, and an absolute target', async () => {
    const { connect, finish } = await serveRaw({}, () => ({}));
    for (const line of ['GET /caf\xc3\xa9', 'GET /?q=\xe9', 'GET /\x7f', 'Trailer: /']) {
      expect(await connect(head(line)).ended).toMatch(/^HTTP\/1.1 400 /);
    }
    expect(await connect(head('GET http://target.test/')).ended).toMatch(/^HTTP\/1.1 (400|505) /);
    await finish();
  });

  testOnUws('refuses a bad target and an overlong head on a wsServer too', async () => {
    const server = await wsServer({}, (stream) => stream.close());
    expect(await raw(server.address.port, opening('/caf\xc3\xa9')).ended).toMatch(/^HTTP\/1.1 400 /);
    expect(await raw(server.address.port, opening('/', `Big: ${'a'.repeat(17_000)}`)).ended).toMatch(/^HTTP\/1.1 431 /);
    server.stop();
  });

  testOnUws('takes nothing for a request that follows a last one, or hides in trailers', async () => {
    const seen = [];
    const { connect, finish } = await serveRaw({}, ({ path }) => ({ body: String(seen.push(path)) }));
    await connect(head('GET /first', 'Connection: close') + head('GET /inner')).ended;
    await connect(`${head('POST /second', CHUNKED)}0\r\nxx${head('GET /inner')}`).ended;
    const slow = connect(head('POST /third', CHUNKED));
    await slow.hears(/\r\n\r\n3$/);
    slow.write(`0\r\nxx${head('GET /inner')}`);
    await slow.ended;
    expect(seen).toEqual(['/first', '/second', '/third']);
    await finish();
  });

  testOnUws('lets a client finish the chunked upload that it has been refused', async () => {
    const { connect, finish } = await serveRaw({ maxBodySize: 10 }, async (request) => ({
      body: await request.body(),
    }));
    const client = connect(head('POST /', CHUNKED));
    const upload = `${(8 * MIB).toString(16)}\r\n${'x'.repeat(8 * MIB)}\r\n`;
    expect(await new Promise((resolve) => client.write(upload, resolve))).toBeFalsy();
    expect(await client.ended).toMatch(/^HTTP\/1.1 413 /);
    await finish();
  });

  testOnUws('discards an upload that it has held back, once the reply is made', async () => {
    const go = condvar();
    const { connect, finish } = await serveRaw({}, ({ path }) => go.then(() => ({ body: path })));
    const client = connect(
      head('PUT /first', `Content-Length: ${12 * MIB}`) + 'x'.repeat(12 * MIB) + head('GET /next'),
    );
    await standstill(() => client.writableLength);
    go.send();
    await client.hears(/\/first.*\/next$/s);
    await finish();
  });

  for (const [where, folder] of [
    ['a file with no name', scratchFolder],
    ['memory, where no file can be made', () => '/nonexistent'],
  ]) {
    test(`keeps what uWS reads from a paused socket in ${where}`, async () => {
      // A fast sender makes uWS do that by chance. Here `pause` does nothing.
      const real = createRequire(import.meta.url)('uWebSockets.js');
      const App = () => {
        const app = real.App();
        const put = app.put.bind(app);
        const deaf = (response) => Object.assign(response, { pause() {}, resume() {} });
        return Object.assign(app, {
          put: (path, take) => put(path, (response, ...rest) => take(deaf(response), ...rest)),
        });
      };
      const temporary = folder();
      vi.stubEnv('TMPDIR', temporary);
      onTestFinished(() => vi.unstubAllEnvs());
      const namelessFiles = () =>
        readdirSync('/dev/fd').filter(
          (fd) => existsSync(`/dev/fd/${fd}`) && readlinkSync(`/dev/fd/${fd}`).startsWith(temporary),
        );
      await withBackend(uwsBackend({ uws: { ...real, App } }), async () => {
        const [body, go] = [randomBytes(80 * MIB), condvar()];
        const compare = (request) => go.then(async () => ({ body: String(body.equals(await request.body())) }));
        const { connect, finish } = await serveRaw({ maxBodySize: body.length }, compare);
        const client = connect(head('PUT /', `Content-Length: ${body.length}`));
        await new Promise((resolve) => client.write(body, resolve));
        if (existsSync(temporary)) expect([namelessFiles().length, readdirSync(temporary)]).toEqual([1, []]);
        go.send();
        await client.hears(/true$/);
        expect(namelessFiles()).toEqual([]);
        await finish();
      });
    });
  }

  for (const isSized of [false, true]) {
    testOnUws(`holds an upload back while its echo ${isSized ? 'of a stated length ' : ''}is not read`, async () => {
      const [block, count] = [randomBytes(MIB), 128];
      const headers = { 'content-length': count * MIB };
      const echo = (request) => ({ headers: isSized ? headers : {}, body: request.stream({ maxSize: Infinity }) });
      const { url, finish } = await serveRaw({}, echo);
      const request = http.request(url, { method: 'PUT', headers });
      let sent = 0;
      const send = () => (sent++ < count ? request.write(block, send) : request.end());
      send();
      const [response] = await once(request, 'response');
      expect(await standstill(() => sent)).toBeLessThan(count / 2);
      expect((await buffer(response)).equals(Buffer.alloc(count * MIB, block))).toBe(true);
      await finish();
    });
  }

  testOnUws('sends the tail of an event that uWS had to buffer, though no other follows', async () => {
    const events = channel(Infinity);
    const { url, finish } = await serveRaw({}, () => ({ body: events }));
    let [sent, received] = [1, 0];
    events.trySend('x');
    const response = await get(url);
    // One at a time, until one is left waiting for room. That one is taken back.
    for (await sleep(5); events.length === 0; await sleep(5)) {
      events.trySend(Buffer.alloc(60_000));
      sent += 60_000;
    }
    sent -= (await events.next()).value.length;
    response.on('data', (bytes) => {
      received += bytes.length;
    });
    await eventually(() => expect(received).toBe(sent));
    events.close();
    await finish();
  });

  testOnUws('cuts a client that does not read, after `timeout`', async () => {
    const aborted = channel(Infinity);
    const body = Buffer.alloc(32 * MIB);
    const { connect, finish } = await serveRaw({ timeout: 200 }, ({ path, signal }) => {
      signal.onabort = () => aborted.trySend(signal.reason.code);
      return { body: path === '/' ? body : piecesOf(body) };
    });
    for (const path of ['/', '/chunks']) {
      connect(head(`GET ${path}`)).pause();
      expect((await aborted.next()).value).toBe('ETIMEDOUT');
    }
    await finish();
  });

  testOnUws("outlasts uWS's own timers, and leaves them to end idle connections", async () => {
    const body = randomBytes(16 * MIB);
    const later = condvar();
    const routes = {
      '/whole': () => ({ body }),
      '/chunks': () => ({ body: piecesOf(body) }),
      '/upload': async (request) => ({ body: await request.text() }),
      '/held': (request) => later.then(async () => ({ body: String((await request.body()).length) })),
      '/slow': () => later.then(() => ({ body: 'at last' })),
      '/early': async () => ({ status: 401 }),
    };
    const { url, connect, finish } = await serveRaw({}, (request) => routes[request.path](request));
    const downloads = [await get(`${url}/whole`), await get(`${url}/chunks`)];
    const upload = connect(`${head('POST /upload', 'Content-Length: 4')}ab`);
    const held = connect(head('POST /held', `Content-Length: ${8 * MIB}`) + 'x'.repeat(8 * MIB));
    const slow = connect(head('GET /slow'));
    const early = connect(head('POST /early', 'Content-Length: 2'));
    await early.hears(/401/);
    // uWS's timers tick together, and the end of this one shows that the others would have expired.
    early.write('hi');
    await early.ended;

    later.send();
    upload.write('cd');
    for (const download of downloads) expect((await buffer(download)).equals(body)).toBe(true);
    await Promise.all([upload.hears(/abcd$/), held.hears(/8388608$/), slow.hears(/at last$/)]);
    await finish();
  });

  testOnUws('can be closed by its own handler, whose reply still goes out', async () => {
    const closing = condvar();
    const { server, connect } = await serveRaw({}, () => {
      server.close().cb(() => closing.send());
      return { body: 'bye' };
    });
    const idle = connect();
    await once(idle, 'connect');
    expect(await connect(head('GET /')).ended).toMatch(/Connection: close\r\n.*bye$/s);
    await Promise.all([closing, idle.ended]);
  });

  testOnUws('renews its certificate, and passes the port to Node and back with a request under way', async () => {
    const tlsOptions = certificate();
    const [body, go] = [randomBytes(4 * MIB), condvar()];
    const waiting = channel(Infinity);
    const handler = ({ path }) =>
      path === '/' ? { body: 'ok' } : waiting.send().then(() => go.then(() => ({ body })));
    const server = await httpServer({ tlsOptions }, handler);
    const ask = (path) => get(`https://127.0.0.1:${server.address.port}${path}`, { ca: tlsOptions.cert });
    const [servedBy, underWay] = [[], []];
    for (const change of [{}, certificate(), { minVersion: 'TLSv1.3' }, { minVersion: undefined }]) {
      Object.assign(tlsOptions, change);
      servedBy.push((await ask('/')).resume().headers.uwebsockets ? 'uws' : 'node');
      underWay.push(ask('/slow').then(buffer));
      await waiting.next();
    }
    expect(servedBy).toEqual(['uws', 'uws', 'node', 'uws']);
    const closing = server.close();
    await sleep(20);
    expect(closing.ready).toBe(false);
    go.send();
    for (const reply of await Promise.all(underWay)) expect(reply.equals(body)).toBe(true);
    await closing;
  });

  testOnUws("knows each client's address, also after its reply and a new certificate", async () => {
    const [tlsOptions, requests] = [certificate(), []];
    const server = await httpServer({ tlsOptions }, (request) => ({ body: String(requests.push(request)) }));
    const hosts = ['127.0.0.1', '127.0.0.1', '127.0.0.2', '127.0.0.1'];
    for (const localAddress of hosts) {
      await text(await get(`https://127.0.0.1:${server.address.port}`, { localAddress, ca: tlsOptions.cert }));
      Object.assign(tlsOptions, certificate());
    }
    await server.close();
    expect(requests.map(({ remoteAddress }) => remoteAddress.host)).toEqual(hosts);
  });

  testOnUws('leaves to Node what it cannot do from the start', async () => {
    const identity = certificate();
    const server = await httpServer({ tlsOptions: { ...identity, ca: identity.cert, verify: true } }, () => ({
      body: 'ok',
    }));
    const url = `https://127.0.0.1:${server.address.port}`;
    await expect(get(url, { ca: identity.cert })).rejects.toThrow();
    expect((await get(url, { ...identity, ca: identity.cert })).resume().headers).not.toHaveProperty('uwebsockets');
    await server.close();
  });

  testOnUws('shares a port only where both servers ask for that', async () => {
    const first = await httpServer({ shared: true }, () => ({ body: 'first' }));
    const { port } = first.address;
    await expect(httpServer({ port }, () => ({}))).rejects.toMatchObject({ code: 'EADDRINUSE' });
    const second = await httpServer({ port, shared: true }, () => ({ body: 'second' }));
    const answers = await Promise.all(Array.from({ length: 40 }, () => get(`http://127.0.0.1:${port}`).then(text)));
    expect(new Set(answers)).toEqual(new Set(['first', 'second']));
    await Promise.all([first.close(), second.close()]);
  });

  test('takes heads of 16 KiB without changing the environment, and lets the process end', async () => {
    const { done } = program(
      `const server = await ae.httpServer({}, async ({ headers }) => ({ body: String(headers.long.length) }));
      const response = await fetch('http://127.0.0.1:' + server.address.port, { headers: { long: 'x'.repeat(15000) } });
      console.log(await response.text(), response.headers.has('uwebsockets'), process.env.UWS_HTTP_MAX_HEADERS_SIZE);
      await server.close();`,
      { backend: 'uws' },
    );
    expect(await done).toMatchObject({ code: 0, stdout: '15000 true undefined\n', stderr: '' });
  });
});
