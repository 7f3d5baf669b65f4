import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import { condvar } from '@anyevent/core';
import { fetchHandler, httpRequest } from '@anyevent/http';
import { expect, test } from 'vitest';
import { captureLog } from '../../../test/support/log.js';
import { program } from '../../../test/support/program.js';
import { ask, bodyOf, describeServing, head, raw, statuses } from '../../../test/support/serving.js';

test('the app must be a function', () => expect(() => fetchHandler({})).toThrow(/^app must be/));

test("an app that keeps only the request's signal still learns that its client has gone", async () => {
  const source = `
    import { fetchHandler, httpRequest } from '@anyevent/http';
    const begun = ae.condvar();
    const server = await ae.httpServer({}, fetchHandler(({ signal }) => (begun.send(signal), new Promise(() => {}))));
    const client = await ae.tcpConnect(server.address);
    client.write(Buffer.from(${JSON.stringify(head('GET /'))}));
    const signal = await begun;
    for (let round = 0; round < 3; round++) await ae.sleep(5).then(() => gc());
    client.close();
    await server.close();
    console.log(signal.aborted);`;
  expect((await program(source, { flags: ['--expose-gc'] }).done).stdout).toBe('true\n');
});

describeServing((test) => {
  test('the URL is joined as text, and what Request refuses is 400', async (serve) => {
    const app = (request) => new Response(null, { headers: { seen: `${request.url} ${request.body}` } });
    const { port } = await serve({}, fetchHandler(app));
    expect(await ask(port, 'GET //other.test/a')).toContain('seen: http://example.test//other.test/a null');
    expect(await raw(port, 'GET /a HTTP/1.0\r\nContent-Length: 1\r\n\r\nb').ended).toContain('http://localhost/a null');
    for (const start of ['TRACE /', 'OPTIONS *']) expect(statuses(await ask(port, start))).toEqual([400]);
    expect(statuses(await raw(port, 'GET / HTTP/1.0\r\nHost: a:99999\r\n\r\n').ended)).toEqual([400]);
  });

  test('a body over maxBodySize is 413, whatever the app makes of the failure', async (serve) => {
    const log = captureLog();
    const app = (request) =>
      request.text().then(
        (text) => new Response(text),
        (cause) =>
          request.url.endsWith('/caught') ? new Response('fine') : Promise.reject(new Error('own', { cause })),
      );
    const { port, url } = await serve({ maxBodySize: 4 }, fetchHandler(app));
    const post = async (path, body) => (await fetch(url + path, { method: 'POST', body })).status;
    expect([await post('/', '1234'), await post('/caught', '12345'), await post('/', '12345')]).toEqual([
      200, 413, 413,
    ]);
    await raw(port, `${head('POST /caught', 'Transfer-Encoding: chunked')}3\r\nabc\r\n3\r\nabc\r\n`).sees(/ 413 /);
    expect(log).toEqual([]);
  });

  test('a declared length over maxBodySize is 413 also if the reply streams the body', async (serve) => {
    const echo = (request) => new Response(request.body.pipeThrough(new TransformStream()));
    for (const app of [echo, async (request) => echo(request)]) {
      const { url } = await serve({ maxBodySize: 4 }, fetchHandler(app));
      expect((await fetch(url, { method: 'POST', body: '12345' })).status).toBe(413);
    }
  });

  test('an encoded body that has no bytes yet is cancelled when its client disconnects', async (serve) => {
    const [asked, cancelled] = [condvar(), condvar()];
    const source = { pull: () => asked.send(), cancel: () => cancelled.send('cancelled') };
    const app = () => new Response(new ReadableStream(source), { headers: { 'content-encoding': 'gzip' } });
    const { port } = await serve({}, fetchHandler(app));
    const peer = raw(port, head('GET /'));
    await asked;
    peer.socket.destroy();
    expect(await cancelled).toBe('cancelled');
  });

  test('bodies stream both ways, and the app may read the source instead', async (serve) => {
    const app = async (request, source) => new Response(source.path === '/echo' ? request.body : await source.text());
    const { port, url } = await serve({}, fetchHandler(app));
    const peer = raw(port, `${head('POST /echo', 'Content-Length: 6')}one`);
    await peer.sees(/one/);
    peer.socket.write('two');
    await peer.sees(/two\r\n0\r\n\r\n$/);
    expect(await (await fetch(url, { method: 'POST', body: 'whole' })).text()).toBe('whole');
  });

  test('cookies stay apart, and a HEAD with no body claims no length', async (serve) => {
    const headers = ['a=1, 2', 'b=3'].map((cookie) => ['set-cookie', cookie]);
    const { port } = await serve(
      {},
      fetchHandler(() => new Response(null, { headers })),
    );
    const input = await ask(port, 'HEAD /');
    expect(input.match(/^(set-cookie|content-length).*/gim)).toEqual(['set-cookie: a=1, 2', 'set-cookie: b=3']);
  });

  test('a response that fetch has decoded can be passed on', async (serve) => {
    const bodies = { gzip: gzipSync('plain'), 'gzip, br': brotliCompressSync(gzipSync('plain')) };
    const origin = await serve({}, ({ headers: { coding } }) => ({
      headers: { 'content-encoding': coding },
      body: bodies[coding],
    }));
    const { url } = await serve(
      {},
      fetchHandler(({ headers }) => fetch(origin.url, { headers })),
    );
    for (const coding in bodies) expect(await (await fetch(url, { headers: { coding } })).text()).toBe('plain');
  });

  test('bytes that the app has compressed get a Content-Length, and pieces of them stay whole', async (serve) => {
    const bytes = gzipSync('plain');
    const bodies = { '/bytes': bytes, '/pieces': ReadableStream.from([bytes.subarray(0, 9), bytes.subarray(9)]) };
    const app = (_, { path }) => new Response(bodies[path], { headers: { 'content-encoding': 'gzip' } });
    const { url } = await serve({}, fetchHandler(app));
    const [whole, pieces] = [await fetch(`${url}/bytes`), await fetch(`${url}/pieces`)];
    expect(whole.headers.get('content-length')).toBe(`${bytes.length}`);
    expect([await whole.text(), await pieces.text()]).toEqual(['plain', 'plain']);
  });

  test('a copy of a fetched response is told from a body that the app has compressed', async (serve) => {
    const encoders = { gzip: gzipSync, deflate: deflateSync, br: brotliCompressSync };
    const contents = ['', 'hello '.repeat(500), '{"é":1}', '8012', '\0asm\x01\0\0\0', '\x89PNG\r\n\x1a\n\0\0'];
    const encoded = ({ coding, content }) => ({
      headers: { 'content-encoding': coding },
      body: encoders[coding](contents[content]),
    });
    const origin = await serve({}, ({ headers }) => encoded(headers));
    const app = async ({ headers }, source) => {
      const original = source.path === '/copy' ? await fetch(origin.url, { headers }) : encoded(source.headers);
      return new Response(original.body, original);
    };
    const { url } = await serve({}, fetchHandler(app));
    for (const coding in encoders) {
      for (const [content, text] of contents.entries()) {
        for (const [path, sent] of Object.entries({ '/copy': null, '/own': coding })) {
          const response = await fetch(url + path, { headers: { coding, content } });
          expect([response.headers.get('content-encoding'), await response.text()]).toEqual([sent, text]);
        }
      }
    }
  });

  test('a fetched body keeps its Content-Encoding only if it still has it', async (serve) => {
    const frame = '\x28\xb5\x2f\xfd\x20\x05\x29\x00\x00plain';
    // What `fetch` gives on hosts that know zstd, on those that do not, and for a list with an unknown coding.
    const cases = [
      { coding: 'zstd', text: 'plain', kept: false },
      { coding: 'zstd', text: 'ab', kept: false },
      { coding: 'zstd', text: frame, kept: true },
      { coding: 'gzip, other', text: frame, kept: true },
    ];
    const app = (_, { path }) => {
      const { coding, text } = cases[path.slice(1)];
      const body = ReadableStream.from(Array.from(text, (character) => Buffer.from(character, 'latin1')));
      const headers = { 'content-encoding': coding, 'content-length': frame.length };
      return Object.defineProperty(new Response(body, { headers }), 'url', { value: 'http://example.test/' });
    };
    const { url } = await serve({}, fetchHandler(app));
    for (const [index, { coding, text, kept }] of cases.entries()) {
      const { headers, body } = await httpRequest(`${url}/${index}`, { decompress: false, proxy: false });
      expect([headers['content-encoding'], Buffer.from(body).toString('latin1')]).toEqual([
        kept ? coding : undefined,
        text,
      ]);
    }
  });

  test('an app that throws, or gives no Response, is a bare 500', async (serve) => {
    const log = captureLog();
    const { port } = await serve(
      {},
      fetchHandler((_, { path }) => (path === '/throws' ? JSON.parse('{') : {})),
    );
    for (const input of [await ask(port, 'GET /throws'), await ask(port, 'GET /other')]) {
      expect([statuses(input), bodyOf(input)]).toEqual([[500], '']);
    }
    expect(log).toEqual([expect.stringMatching(/JSON/), expect.stringMatching(/must give a Response/)]);
  });
});
