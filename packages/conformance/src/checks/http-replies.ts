// Checks of the bytes that an HTTP server sends.
import { condvar, type ServerReply, tcpConnect, until } from '@anyevent/core';
import { ensure, equal, equalBytes } from '../harness/assert.js';
import { encode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { readAll, readText, waitUntilStable, writeAll } from '../harness/waiting.js';
import { HTTP, MIB, RawClient, requestHead, serve } from '../peers/raw-http.js';

async function* pieces(...parts: string[]): AsyncGenerator<string> {
  yield* parts;
}

const REPLIES: Record<string, () => ServerReply> = {
  '/text': () => ({ body: 'grüß', headers: { 'Set-Cookie': ['a=1', 'b=2'], 'Transfer-Encoding': 'chunked' } }),
  '/empty': () => ({ status: 201 }),
  '/204': () => ({ status: 204, body: 'dropped' }),
  '/304': () => ({ status: 304, body: 'dropped' }),
  '/chunks': () => ({ body: pieces('a', '', 'b') }),
  '/no-chunks': () => ({ body: pieces() }),
  '/sized': () => ({ body: pieces('a', 'b'), headers: { 'Content-Length': 2 } }),
  '/close': () => ({ headers: { Connection: 'close' } }),
};

/** A request, and the status, Content-Length, Transfer-Encoding and body of its reply. */
const FRAMED: [string, ...unknown[]][] = [
  ['GET /text', 200, '6', undefined, 'grüß'],
  ['HEAD /text', 200, '6', undefined, ''],
  ['GET /empty', 201, '0', undefined, ''],
  ['GET /204', 204, undefined, undefined, ''],
  ['GET /304', 304, undefined, undefined, ''],
  ['GET /chunks', 200, undefined, 'chunked', 'ab'],
  ['GET /sized', 200, '2', undefined, 'ab'],
  ['HEAD /sized', 200, '2', undefined, ''],
];

export const httpReplyChecks: Check[] = [
  check('httpServer: each kind of reply is framed once, and the connection goes on', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, ({ path }) => REPLIES[path]?.() ?? { status: 404 });
    const client = new RawClient(ctx, server);
    for (const [start, ...expected] of FRAMED) {
      const { status, headers, text } = await client.send(requestHead(start)).reply(start.split(' ')[0]);
      equal([status, headers['content-length'], headers['transfer-encoding'], text], expected, `the reply to ${start}`);
      ensure(headers.date?.match(/GMT/g)?.length === 1, `the reply to ${start} needs one Date, not ${headers.date}`);
      if (start.endsWith('/text')) equal(headers['set-cookie'], 'a=1, b=2', 'a repeated header');
    }
    equal((await client.send(requestHead('HEAD /chunks')).reply('HEAD')).status, 200, 'HEAD of a stream');
    equal((await client.send(requestHead('GET /no-chunks')).reply()).text, '', 'a stream with nothing in it');
    equal(await client.send(requestHead('GET /close')).remainingStatuses(), [200], 'what came before the end');
  }),

  check('httpServer: pipelined replies keep their order', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, ({ path }) => ({ body: path }));
    const paths = Array.from({ length: 100 }, (_, index) => `/${index}`);
    const client = new RawClient(ctx, server, paths.map((path) => requestHead(`GET ${path}`)).join(''));
    for (const path of paths) equal((await client.reply()).text, path, 'the next reply');
  }),

  check('httpServer: a large reply arrives whole, and a small one is copied', HTTP, async (ctx) => {
    const [large, small] = [testBytes(8 * MIB), encode('kept')];
    const server = await serve(ctx, {}, ({ path }) => {
      if (path === '/large') return { body: large };
      queueMicrotask(() => small.fill(0));
      return { body: small };
    });
    const client = new RawClient(ctx, server, requestHead('GET /large'));
    equalBytes((await client.reply()).bytes, large, 'the large body');
    equal((await client.send(requestHead('GET /small')).reply()).text, 'kept', 'the small body');
  }),

  check('httpServer: a streamed reply goes out as it comes, and no faster than it is read', HTTP, async (ctx) => {
    const [go, size, block] = [condvar(), 64 * MIB, new Uint8Array(MIB)];
    let taken = 0;
    async function* body(): AsyncGenerator<string | Uint8Array> {
      yield 'first';
      await go;
      for (; taken < size; taken += MIB) yield block;
    }
    const server = await serve(ctx, {}, () => ({ body: body() }));
    const stream = ctx.own(await tcpConnect(server.address));
    await writeAll(stream, requestHead('GET /', 'Connection: close'));
    for (let text = ''; !text.includes('first'); ) text += await readText(stream, 1);
    go.send();
    ensure(
      (await waitUntilStable(() => taken)) < size / 2,
      `${taken} bytes were taken for a client that reads nothing`,
    );
    const wanted = taken + 2 * MIB;
    ensure((await readAll(stream, wanted)).length >= wanted, 'the body did not go on after the stall');
  }),

  check('httpServer: a streamed reply that fails cannot pass for whole', HTTP, async (ctx) => {
    const go = condvar();
    const server = await serve(ctx, {}, (request) => {
      async function* body(): AsyncGenerator<string> {
        yield 'begun';
        await go;
        // The client causes this error, so it is not logged.
        yield await request.json<string>();
      }
      return { body: body() };
    });
    const { handle } = new RawClient(ctx, server, requestHead('GET /'));
    await handle.read(until('begun'));
    go.send();
    const ending = await handle.read(until('0\r\n\r\n')).catch(() => undefined);
    ensure(!ending, 'the last chunk was sent for a body that failed');
  }),
];
