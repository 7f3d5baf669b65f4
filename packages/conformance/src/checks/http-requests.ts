// Checks of which requests reach an HTTP server's handler, and in what form.
import { type ByteStream, condvar, io, sleep, tcpConnect } from '@anyevent/core';
import { ensure, equal, equalBytes } from '../harness/assert.js';
import { testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { readAll, waitUntilStable, writeAll } from '../harness/waiting.js';
import { HTTP, MIB, RawClient, requestHead, serve } from '../peers/raw-http.js';
import { OPCODE, rawClient } from '../peers/raw-websocket.js';

const INNER = requestHead('GET /inner');
const AMBIGUOUS = {
  'two lengths': requestHead('POST /', 'Content-Length: 0', `Content-Length: ${INNER.length}`),
  'an empty length': requestHead('POST /', 'Content-Length:'),
  'a signed length': requestHead('POST /', 'Content-Length: +0'),
  'a space before a colon': requestHead('POST /', `Content-Length : ${INNER.length}`),
  'a length and chunks': `${requestHead('POST /', 'Content-Length: 5', 'Transfer-Encoding: chunked')}0\r\n\r\n`,
  'another coding': `${requestHead('POST /', 'Transfer-Encoding: chunked, identity')}0\r\n\r\n`,
  'two hosts': requestHead('GET /', 'Host: other.test'),
  'a malformed host': 'GET / HTTP/1.1\r\nHost: user@one.test/path\r\n\r\n',
  'no host': 'GET / HTTP/1.1\r\nAccept: */*\r\n\r\n',
};

export const httpRequestChecks: Check[] = [
  check('httpServer: a request stays readable after the handler has waited', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, function* (request) {
      yield* sleep(10);
      const { method, target, headers, remoteAddress, secure } = request;
      const body = yield* request.text();
      return {
        body: JSON.stringify([method, target, headers.list, headers.cookie, remoteAddress?.host, secure, body]),
      };
    });
    const fields = ['List: a', 'list: b', 'Cookie: a=1', 'Cookie: b=2', 'Content-Length: 5'];
    const { text } = await new RawClient(ctx, server, `${requestHead('PUT /a%20b/..?c=d', ...fields)}grün`).reply();
    const expected = ['PUT', '/a%20b/..?c=d', 'a, b', 'a=1; b=2', server.address.host, false, 'grün'];
    equal(JSON.parse(text), expected, 'the request');
  }),

  check('httpServer: a body comes whole, after 100 Continue and in chunks', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, async (request) => ({ body: await request.body() }));
    const payload = testBytes(MIB);
    const client = new RawClient(ctx, server, requestHead('POST /', 'Expect: 100-continue', `Content-Length: ${MIB}`));
    equal((await client.reply()).status, 100, 'the first status');
    equalBytes((await client.send(payload).reply()).bytes, payload, 'the body');
    client.send(`${requestHead('POST /', 'Transfer-Encoding: chunked')}2\r\nab\r\n1\r\nc\r\n0\r\n\r\n`);
    equal((await client.reply()).text, 'abc', 'the chunks');
  }),

  check('httpServer: an upload is held back until it is read', HTTP, async (ctx) => {
    const [upload, size, block] = [condvar<ByteStream>(), 64 * MIB, new Uint8Array(MIB / 16)];
    const server = await serve(ctx, {}, (request) => {
      upload.send(request.stream({ maxSize: size }));
      return condvar<never>();
    });
    const stream = ctx.own(await tcpConnect(server.address));
    await writeAll(stream, `${requestHead('PUT /', `Content-Length: ${size}`)}x`);
    // After one read the upload is flowing, so it must pause by itself.
    await readAll(await upload, 1);
    let sent = 1;
    const writer = ctx.own(
      io(stream, 'w', (watcher) => {
        sent += stream.write(block);
        if (sent > size / 2) watcher.stop();
      }),
    );
    ensure((await waitUntilStable(() => sent)) < size / 2, `${sent} bytes were taken for a handler that reads nothing`);
    writer.stop();
    equal((await readAll(await upload, sent - 1)).length, sent - 1, 'what arrived after the stall');
  }),

  check('httpServer: after an early reply the body is discarded, and the connection goes on', HTTP, async (ctx) => {
    const server = await serve(ctx, { maxBodySize: 10 }, async (request) => ({
      body: request.path === '/read' ? await request.text() : request.path,
    }));
    const client = new RawClient(ctx, server);
    const decoy = INNER.repeat(20_000);
    for (const [path, status] of Object.entries({ '/unread': 200, '/read': 413 })) {
      client.send(requestHead(`POST ${path}`, `Content-Length: ${decoy.length}`));
      equal((await client.reply()).status, status, `the status for ${path}`);
      equal((await client.send(decoy).send(requestHead('GET /next')).reply()).text, '/next', 'the next reply');
    }
  }),

  check('httpServer: an ambiguous request is refused, and never becomes two', HTTP, async (ctx) => {
    const seen: string[] = [];
    const server = await serve(ctx, {}, ({ path }) => ({ body: String(seen.push(path)) }));
    for (const [fault, request] of Object.entries(AMBIGUOUS)) {
      const client = new RawClient(ctx, server, request + INNER);
      const status = (await client.reply().catch(() => undefined))?.status ?? 400;
      equal([status, seen], [400, []], `with ${fault}, the status and what the handler saw`);
      equal([await client.remainingStatuses(), seen], [[], []], `with ${fault}, what followed`);
    }
  }),

  check('httpServer: a head may have 16 KiB, and more is 431', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, () => ({}));
    const statusFor = async (size: number): Promise<number> =>
      (await new RawClient(ctx, server, requestHead('GET /', `Big: ${'a'.repeat(size)}`)).reply()).status;
    equal([await statusFor(16_000), await statusFor(16_400)], [200, 431], 'the statuses');
  }),

  check('httpServer: an upgrade to anything but WebSocket is a plain request', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, async (request) => ({
      body: `${request.headers.upgrade} ${request.webSocketProtocols} ${await request.text()}`,
    }));
    const fields = ['Connection: Upgrade', 'Upgrade: h2c'];
    const client = new RawClient(ctx, server, requestHead('GET /', ...fields));
    equal((await client.reply()).text, 'h2c undefined ', 'the request');
    client.send(`${requestHead('POST /', ...fields, 'Content-Length: 2')}hi`);
    equal((await client.reply()).text, 'h2c undefined hi', 'the next one, with a body');
  }),

  check('httpServer: what follows an upgrade with a body is never read from its middle', HTTP, async (ctx) => {
    const seen: string[] = [];
    const server = await serve(ctx, {}, ({ path }) => ({ body: String(seen.push(path)) }));
    const first = `${requestHead('POST /', 'Connection: Upgrade', 'Upgrade: h2c', 'Content-Length: 2')}hi`;
    const second = requestHead('POST /', `Content-Length: ${INNER.length}`);
    const client = new RawClient(ctx, server, first + second);
    await client.reply().catch(() => {});
    await client.send(INNER + requestHead('GET /', 'Connection: close')).remainingStatuses();
    ensure(!seen.includes('/inner'), 'a body was taken for a request');
  }),

  check('httpServer: the handler may wait, and then accept or refuse an opening request', HTTP, async (ctx) => {
    const seen: string[] = [];
    const server = await serve(ctx, {}, async ({ path, webSocketProtocols }) => {
      seen.push(path);
      await sleep(10);
      if (path === '/denied') return { status: 401 };
      const protocol = webSocketProtocols?.at(-1);
      return { protocol, headers: { 'Set-Cookie': 'in=1' }, webSocket: (socket) => socket.send(`${socket.protocol}`) };
    });
    const peer = await rawClient(ctx, server, { 'Sec-WebSocket-Protocol': 'v1, v2' });
    const { 'sec-websocket-protocol': protocol, 'set-cookie': cookie } = peer.head.headers;
    equal([peer.status, protocol, cookie], [101, 'v2', 'in=1'], 'the acceptance');
    const { opcode, payload } = await peer.receive();
    equal([opcode, [...payload]], [OPCODE.text, [118, 50]], 'the first message');
    equal((await rawClient(ctx, server, {}, '/denied')).status, 401, 'a refusal');
    equal((await rawClient(ctx, server, { Origin: 'https://other.test' }, '/foreign')).status, 403, 'another Origin');
    equal((await rawClient(ctx, server, { 'Sec-WebSocket-Version': '7' }, '/old')).status, 400, 'another version');
    equal((await new RawClient(ctx, server, requestHead('GET /plain')).reply()).status, 426, 'a plain request');
    equal(seen, ['/', '/denied', '/plain'], 'what the handler saw');
  }),
];
