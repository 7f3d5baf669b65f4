// What a handler is given, and what becomes of what it gives.
import { Readable } from 'node:stream';
import {
  AnyEventError,
  channel,
  condvar,
  Handle,
  httpServer,
  rest,
  setStrict,
  sleep,
  socketPair,
} from '@anyevent/core';
import { expect, onTestFinished, test } from 'vitest';
import { captureLog } from '../../../../../test/support/log.js';
import { program } from '../../../../../test/support/program.js';
import { ask, bodyOf, describeServing, eventually, head, raw, statuses } from '../../../../../test/support/serving.js';

async function* pieces(...parts) {
  yield* parts;
}

test('wrong arguments are named at the call', () => {
  const handler = () => ({});
  expect(() => httpServer(undefined, handler)).toThrow(/^options must be/);
  expect(() => httpServer({}, 'handler')).toThrow(/^handler must be/);
  expect(() => httpServer({ timeout: -1 }, handler)).toThrow(RangeError);
  expect(() => httpServer({ webSocket: { heartbeat: '1' } }, handler)).toThrow(/^heartbeat must be/);
});

test('node:http is loaded for the first server, and ws not even then', async () => {
  const { stdout } = await program(`
    import { createRequire } from 'node:module';
    const hasWs = () => Object.keys(createRequire(process.cwd() + '/').cache).some((path) => /[/]ws[/]/.test(path));
    const show = () => console.log(process.moduleLoadList.includes('NativeModule http'), hasWs());
    await ae.sleep(1);
    show();
    await (await ae.httpServer({}, () => ({}))).close();
    show();`).done;
  expect(stdout).toBe('false false\ntrue false\n');
});

describeServing((test) => {
  test('headers have no prototype, and are Latin-1 both ways', async (serve) => {
    const { port } = await serve({}, ({ headers, path }) => {
      expect([Object.getPrototypeOf(headers), Reflect.get(headers, '__proto__')]).toEqual([null, 'x']);
      const bodies = { '/ascii': 'a', '/text': 'ü', '/stream': pieces('a'), '/none': null };
      return { headers: { 'Content-Disposition': headers.name }, body: bodies[path] };
    });
    for (const path of ['/ascii', '/text', '/stream', '/none']) {
      expect(await ask(port, `GET ${path}`, 'Name: gr\xfcn', '__proto__: x')).toContain('Disposition: gr\xfcn\r\n');
    }
  });

  test('an absolute target becomes its path and query', async (serve) => {
    const { port } = await serve({}, ({ target, path, query }) => ({ body: `${target} ${path} ${[...query]}` }));
    expect(bodyOf(await ask(port, 'GET http://other.test:81/a/../b??c=d'))).toBe('/a/../b??c=d /a/../b ?c,d');
    expect(bodyOf(await ask(port, 'GET http://other.test?a=b'))).toBe('/?a=b / a,b');
    expect(bodyOf(await ask(port, 'OPTIONS *'))).toBe('* * ');
  });

  test('each bad reply is logged with its cause, and its body closed', async (serve) => {
    const log = captureLog();
    const [body] = socketPair();
    const bad = [
      [new Response('secret'), /fetchHandler/],
      [new Uint8Array(1), /a reply must be/],
      [{ headers: new Headers({ a: 'secret' }) }, /plain object/],
      [{ headers: { a: 'secret€' }, body }, /Latin-1/],
      [{ headers: { 'content-length': ['1', '2'] }, body: 'a' }, /one whole number/],
      [{ headers: { 'content-length': 5 } }, /the body has 0 bytes/],
      [{ status: 200.5 }, /status must be/],
      [{ body: { secret: 1 } }, /body must be/],
      [{ webSocket() {}, status: 200 }, /neither status nor body/],
      [{ stauts: 404 }, /unknown member "stauts"/],
    ];
    const { port } = await serve({}, ({ path }) => bad[path.slice(1)][0]);
    setStrict(true);
    onTestFinished(() => setStrict(false));
    for (const [index, [, cause]] of bad.entries()) {
      const input = await ask(port, `GET /${index}`);
      expect([statuses(input), bodyOf(input), log.length]).toEqual([[500], '', 1]);
      expect(log[0]).toMatch(cause);
      expect(input + log.pop()).not.toContain('secret');
    }
    expect(() => body.read()).toThrow(/closed/);
  });

  test("only the very error of this request's body is the client's", async (serve) => {
    const log = captureLog();
    let earlier = null;
    const { url } = await serve({ maxBodySize: 4 }, async (request) => {
      if (request.path === '/handle') await new Handle({ stream: request.stream({ maxSize: 2 }) }).read(rest());
      if (request.path === '/own') throw new AnyEventError('ENOSPC', 'the disk is full');
      await request.body().catch((error) => {
        earlier ??= error;
        throw earlier;
      });
    });
    const post = async (path, body) => (await fetch(url + path, { method: 'POST', body })).status;
    expect([await post('/handle', 'abc'), await post('/first', 'abcde'), log]).toEqual([413, 413, []]);
    expect([await post('/second', 'abcde'), await post('/own', ''), log.length]).toEqual([500, 500, 2]);
  });

  test('a body can be read again and in several forms, or else by one stream', async (serve) => {
    const { url } = await serve({}, async (request) => {
      request.body().cancel();
      const forms = [await request.text(), await request.json(), (await request.body()).length];
      expect(() => request.stream()).toThrow(TypeError);
      return { body: JSON.stringify(forms) };
    });
    expect(await (await fetch(url, { method: 'POST', body: '\ufeff[1]' })).json()).toEqual(['[1]', [1], 6]);
  });

  test('a read that outlives its reply is ECANCELED', async (serve) => {
    let reading = null;
    const { port } = await serve({}, (request) => {
      reading = request.body();
      return { status: 202 };
    });
    await raw(port, `${head('POST /', 'Content-Length: 4')}ab`).sees(/ 202 /);
    await expect(reading).rejects.toMatchObject({ code: 'ECANCELED' });
  });

  test("a reply can be the request's own body", async (serve) => {
    const { port } = await serve({}, (request) => ({ body: request.stream() }));
    const peer = raw(port, `${head('POST /', 'Content-Length: 6')}one`);
    await peer.sees(/one/);
    peer.socket.write('two');
    await peer.sees(/two\r\n0\r\n\r\n$/);
  });

  test('a stream is held to its Content-Length', async (serve) => {
    const log = captureLog();
    const [open, source] = socketPair();
    source.write(Buffer.from('abc'));
    const bodies = { '/short': pieces('ab'), '/long': pieces('abc', 'd'), '/open': open };
    const { port } = await serve({}, ({ path }) => ({ headers: { 'content-length': 3 }, body: bodies[path] }));
    for (const path of ['/short', '/long']) expect(bodyOf(await raw(port, head(`GET ${path}`)).ended)).toBe('ab');
    expect(log).toEqual([expect.stringMatching(/after 2 of its 3/), expect.stringMatching(/over its Content-Length/)]);
    expect([bodyOf(await ask(port, 'GET /open')), source.read()]).toEqual(['abc', 'eof']);
  });

  test('a source may reuse its memory after the piece that completes its Content-Length', async (serve) => {
    async function* wiping() {
      const block = Buffer.from('abc');
      yield block;
      block.fill(0);
    }
    const { port } = await serve({}, () => ({ headers: { 'content-length': 3 }, body: wiping() }));
    expect(bodyOf(await ask(port, 'GET /'))).toBe('abc');
  });

  test('a failed stream resets an HTTP/1.0 client, for which a plain end would complete the body', async (serve) => {
    captureLog();
    const body = channel(1);
    const { port } = await serve({}, () => ({ body }));
    const peer = raw(port, 'GET / HTTP/1.0\r\n\r\n');
    body.trySend('begun');
    await peer.sees(/begun/);
    body.close(new Error('broken'));
    await peer.ended;
    expect(peer.error?.code).toBe('ECONNRESET');
  });

  test('a stream that is closed under its reply cuts the connection', async (serve) => {
    const log = captureLog();
    const [body] = socketPair();
    const peer = raw((await serve({}, () => ({ body }))).port, head('GET /'));
    await peer.sees(/ 200 /);
    body.close();
    expect([bodyOf(await peer.ended), log]).toEqual(['', [expect.stringMatching(/EBADF/)]]);
  });

  for (const method of ['HEAD', 'GET']) {
    test(`each kind of body is closed, ${method === 'GET' ? 'when its client goes' : 'if it is not sent'}`, async (serve) => {
      let cancelled = false;
      const bodies = [
        channel(1),
        new Readable({ read() {} }),
        new ReadableStream({
          cancel() {
            cancelled = true;
          },
        }),
      ];
      const { port } = await serve({}, ({ path }) => ({ body: bodies[path.slice(1)] }));
      for (const index of bodies.keys()) {
        const peer = raw(port, head(`${method} /${index}`));
        await peer.sees(/ 200 /);
        if (method === 'GET') peer.socket.destroy();
      }
      await eventually(() => [bodies[1].destroyed, cancelled]).toEqual([true, true]);
      expect((await bodies[0].next()).done).toBe(true);
    });
  }

  test('a reply that comes after its client has gone is closed, and a failure is not logged', async (serve) => {
    const log = captureLog();
    const [body, source] = socketPair();
    const signals = [];
    const { port } = await serve({}, async ({ path, signal }) => {
      signals.push(signal);
      await new Promise((resolve) => signal.addEventListener('abort', resolve));
      if (path === '/fails') throw new Error('too late');
      return { body };
    });
    const peer = raw(port, head('GET /fails') + head('GET /stream'));
    await eventually(() => signals.length).toBe(2);
    peer.socket.end();
    await eventually(() => source.read()).toBe('eof');
    expect([await peer.ended, log]).toEqual(['', []]);
  });

  test('a Future that clients share is cancelled only when the last has gone', async (serve) => {
    const shared = sleep(3_600_000);
    const signals = [];
    const { port } = await serve({}, ({ signal }) => signals.push(signal) && shared);
    const peers = [raw(port, head('GET /')), raw(port, head('GET /'))];
    await eventually(() => signals.length).toBe(2);
    peers[0].socket.destroy();
    await eventually(() => signals.some(({ aborted }) => aborted)).toBe(true);
    expect(shared.ready).toBe(false);
    peers[1].socket.destroy();
    await expect(shared).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('an endless stream of nothing starves no other client', async (serve) => {
    const begun = condvar();
    async function* nothing() {
      for (begun.send(); ; ) yield '';
    }
    const { port } = await serve({}, ({ path }) => ({ body: path === '/endless' ? nothing() : 'served' }));
    raw(port, head('GET /endless'));
    await begun;
    expect(bodyOf(await ask(port, 'GET /'))).toBe('served');
  });
});

test('a file that cannot be opened does not end the process when its reply has no body', async () => {
  const source = `
    import { createReadStream } from 'node:fs';
    import { httpRequest } from '@anyevent/http';
    const closed = ae.condvar();
    const server = await ae.httpServer({}, () => ({
      body: createReadStream(process.execPath + '.missing').on('close', () => closed.send()),
    }));
    const { status } = await httpRequest('http://127.0.0.1:' + server.address.port, { method: 'HEAD', proxy: false });
    await closed;
    await server.close();
    console.log(status);`;
  expect(await program(source).done).toMatchObject({ code: 0, stdout: '200\n' });
});

test('a blocked script serves, streams from a channel, and reads an upload', async () => {
  const source = `
    import { httpRequest } from '@anyevent/http';
    const server = ae.httpServer({}, function* (request) {
      const body = ae.channel(2);
      body.trySend(yield* request.text());
      ae.timer(5, () => { body.trySend('!'); body.close(); });
      return { body };
    }).recv();
    const url = 'http://127.0.0.1:' + server.address.port;
    console.log(httpRequest(url, { method: 'POST', body: 'hello', proxy: false }).recv().text());
    server.close().recv();`;
  expect(await program(source, { backend: 'pure' }).done).toMatchObject({ code: 0, stdout: 'hello!\n', stderr: '' });
});
