// Pipelines, upgrades, slow clients and endings, on the backends that serve with node:http.
import { once } from 'node:events';
import tls from 'node:tls';
import { activeWatchers, condvar, sleep } from '@anyevent/core';
import { expect } from 'vitest';
import { certificate } from '../../../../../test/support/certificate.js';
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
  wsPeer,
} from '../../../../../test/support/serving.js';

const MIB = 1 << 20;
/** On pure, the server's timeout runs in another thread, and goes on while the clients' thread is paused. */
const TIMEOUT = 2000;
const slowly = ({ path }) => sleep(path === '/slow' ? 50 : 0).then(() => ({ body: `<${path}>` }));
const bodies = (input) => Array.from(input.matchAll(/<([^>]*)>/g), ([, path]) => path);

describeServing((test) => {
  test('a refusal waits for the replies before it, and nothing after it is served', async (serve) => {
    const { port } = await serve({}, slowly);
    for (const bad of [
      head('GET /', 'Host: two'),
      head('GET /', 'Bad : name'),
      head('CONNECT a:1'),
      'GET / HTTP/2.0\r\n\r\n',
    ]) {
      const input = await raw(port, head('GET /slow') + bad + head('GET /after')).ended;
      expect([statuses(input), bodies(input)]).toEqual([[200, 400], ['/slow']]);
    }
  });

  test('a malformed chunk fails the read of its body, and is not logged', async (serve) => {
    const log = captureLog();
    const reads = [];
    const { port } = await serve({}, (request) => reads[reads.push(request.body()) - 1]);
    const peer = raw(port, `${head('POST /', 'Transfer-Encoding: chunked')}1\r\na\r\n`);
    await eventually(() => reads.length).toBe(1);
    peer.socket.write(`zz\r\n${head('GET /after')}`);
    expect(statuses(await peer.ended)).toEqual([400]);
    await expect(reads[0]).rejects.toMatchObject({ code: 'ECONNRESET' });
    expect([reads.length, log]).toEqual([1, []]);
  });

  test('the limit on a head is exact, and no header hides behind thousands of others', async (serve) => {
    const { port } = await serve({}, () => ({}));
    const padding = 16 * 1024 - head('GET /', 'Connection: close', 'Pad: ').length;
    expect(statuses(await ask(port, 'GET /', `Pad: ${'a'.repeat(padding)}`))).toEqual([200]);
    expect(statuses(await ask(port, 'GET /', `Pad: ${'a'.repeat(padding + 1)}`))).toEqual([431]);
    expect(statuses(await ask(port, 'GET /', ...Array(2500).fill('a: 1'), 'Host: two'))).toEqual([400]);
  });

  test('a long pipeline is handled a few at a time, and held back', async (serve) => {
    const go = condvar();
    let handled = 0;
    const { port } = await serve({}, async ({ path }) => {
      handled++;
      await go;
      return { body: `<${path}>` };
    });
    const paths = Array.from({ length: 2000 }, (_, index) => `/${index}`);
    const padded = paths.map((path) => head(`GET ${path}`, `Pad: ${'a'.repeat(15_000)}`));
    const peer = raw(port, padded.join('') + head('GET /last', 'Connection: close'));
    await eventually(() => handled).toBe(16);
    await sleep(300);
    expect([handled, peer.socket.writableLength > 0]).toEqual([16, true]);
    go.send();
    expect(bodies(await peer.ended)).toEqual([...paths, '/last']);
  });

  test('requests around one that asks for h2c all get their replies', async (serve) => {
    const { port } = await serve({}, slowly);
    const h2c = head('GET /h2c', 'Connection: Upgrade', 'Upgrade: h2c');
    const input = await raw(port, head('GET /slow') + h2c + h2c + head('GET /last', 'Connection: close')).ended;
    expect(bodies(input)).toEqual(['/slow', '/h2c', '/h2c', '/last']);
  });

  test('an upgrade waits for the replies before it, and keeps the frames behind it', async (serve) => {
    const { port } = await serve({}, (request) => {
      if (request.path === '/large') return { body: 'a'.repeat(8 * MIB) };
      if (!request.webSocketProtocols) return slowly(request);
      return { headers: { name: 'grün' }, webSocket: (socket) => socket.readEach((text) => socket.send(`<${text}ü>`)) };
    });
    const frame = (letter) => `\x81\x81\0\0\0\0${letter}`;
    const peer = raw(port, head('GET /large') + head('GET /slow').repeat(20) + opening('/') + frame('a'));
    await eventually(() => peer.input.slice(-5)).toBe('<a\xc3\xbc>');
    peer.socket.write(frame('b'), 'latin1');
    await eventually(() => peer.input.slice(-5)).toBe('<b\xc3\xbc>');
    expect(statuses(peer.input)).toEqual([...Array(21).fill(200), 101]);
    expect(peer.input.slice(-200)).toContain('name: gr\xfcn\r\n');
  });

  test('a client that leaves while its upgrade waits aborts the request, and opens nothing', async (serve) => {
    const [asked, answered] = [condvar(), condvar()];
    let opened = 0;
    const { port, server } = await serve({}, async ({ signal }) => {
      asked.send();
      await once(signal, 'abort');
      answered.send();
      return { webSocket: () => opened++ };
    });
    const peer = raw(port, `${opening('/')}early`);
    await asked;
    peer.socket.end();
    await answered;
    await server.close();
    expect([await peer.ended, opened]).toEqual(['', 0]);
  });

  test('an opening request can be refused with a streamed reply', async (serve) => {
    const { port } = await serve({}, () => ({ status: 403, body: 'a'.repeat(MIB) }));
    const input = await raw(port, opening('/')).ended;
    expect([statuses(input), bodyOf(input).length]).toEqual([[403], MIB]);
  });

  test('an early last reply reaches a client that reads only after its upload', async (serve) => {
    const { port } = await serve({ maxBodySize: 10 }, (request) => request.body());
    const peer = raw(port, head('POST /', 'Connection: close', `Content-Length: ${32 * MIB}`));
    await new Promise((resolve) => peer.socket.pause().write(Buffer.alloc(32 * MIB), resolve));
    peer.socket.resume();
    expect([statuses(await peer.ended), peer.error]).toEqual([[413], undefined]);
  });

  test('timeout cuts an idle client, a trickling head and a silent TLS handshake', async (serve) => {
    const { port } = await serve({ timeout: TIMEOUT }, () => ({}));
    const secure = await serve(
      { timeout: 300, tlsOptions: (({ key, cert }) => ({ key, cert }))(certificate()) },
      () => ({}),
    );
    const peers = [raw(port), raw(port, head('GET /')), raw(port, 'GET / HTTP/1.1\r\nSlow: '), raw(secure.port)];
    while (!peers[2].socket.destroyed) {
      peers[2].socket.write('a');
      await sleep(20);
    }
    expect((await Promise.all(peers.map(({ ended }) => ended))).map(statuses)).toEqual([[], [200], [], []]);
  });

  test('timeout spares a body that trickles, and one that the handler holds back', async (serve) => {
    const { port } = await serve({ timeout: TIMEOUT }, async (request) => {
      if (request.path === '/held') await sleep(1.5 * TIMEOUT);
      return { body: String((await request.body()).length) };
    });
    const held = raw(port, head('PUT /held', 'Connection: close', `Content-Length: ${8 * MIB}`) + 'a'.repeat(8 * MIB));
    const trickling = raw(port, head('PUT /', 'Connection: close', 'Content-Length: 30'));
    for (let count = 0; count < 30; count++) {
      trickling.socket.write('a');
      await sleep(TIMEOUT / 20);
    }
    expect([bodyOf(await held.ended), bodyOf(await trickling.ended)]).toEqual([String(8 * MIB), '30']);
  });

  test('timeout cuts a client that reads none of its many small replies', async (serve) => {
    const cut = condvar();
    const body = 'a'.repeat(60_000);
    const { port } = await serve({ timeout: TIMEOUT }, ({ signal }) => {
      signal.onabort = () => cut.ready || cut.send(signal.reason.code);
      return { body };
    });
    raw(port, head('GET /').repeat(1000)).socket.pause();
    expect(await cut).toBe('ETIMEDOUT');
  });

  test('after stop, the requests that have come are answered, and the last says close', async (serve) => {
    const go = condvar();
    let handled = 0;
    const { port, server } = await serve({}, async () => {
      handled++;
      await go;
      return {};
    });
    const [busy, halfSent] = [raw(port, head('GET /').repeat(2)), raw(port, 'GET / HT')];
    await eventually(() => handled).toBe(2);
    server.stop();
    busy.socket.write(head('GET /late'));
    expect(await halfSent.ended).toBe('');
    go.send();
    expect((await busy.ended).match(/(?<=Connection: )\S+/g)).toEqual(['keep-alive', 'close']);
    expect(handled).toBe(2);
  });

  test('a server that stops with nothing under way leaves no watcher', async (serve) => {
    (await serve({}, () => ({}))).server.stop();
    expect(activeWatchers()).toEqual([]);
  });

  test('close also ends a WebSocket that opens meanwhile, and an aborted signal cuts one', async (serve) => {
    const [asked, go] = [condvar(), condvar()];
    const first = await serve({}, async () => {
      asked.send();
      await go;
      return { webSocket() {} };
    });
    const late = wsPeer(first.wsUrl);
    await asked;
    const closing = first.server.close();
    go.send();
    expect([await (await late).ended, await closing]).toEqual([1001, undefined]);

    const second = await serve({}, () => ({ webSocket() {} }));
    const peer = await wsPeer(second.wsUrl);
    await expect(second.server.close({ signal: AbortSignal.abort('now') })).rejects.toBe('now');
    expect(await peer.ended).toBe(1006);
  });

  test('HTTPS says that it is secure, and follows a renewed certificate', async (serve) => {
    const [first, second] = [certificate(), certificate()];
    const tlsOptions = { key: first.key, cert: first.cert };
    const { port } = await serve({ tlsOptions }, ({ secure, remoteAddress }) => ({
      body: `${secure} ${remoteAddress.host} ${'a'.repeat(MIB)}`,
    }));
    for (const { key, cert } of [first, second]) {
      Object.assign(tlsOptions, { key, cert });
      const socket = tls.connect({ port, host: '127.0.0.1', ca: cert, ALPNProtocols: ['h2', 'http/1.1'] });
      socket.write(head('GET /', 'Connection: close'));
      const body = bodyOf(Buffer.concat(await socket.toArray()).toString());
      expect([body.slice(0, 16), body.length, socket.alpnProtocol]).toEqual(['true 127.0.0.1 a', MIB + 15, 'http/1.1']);
    }
  });
});
