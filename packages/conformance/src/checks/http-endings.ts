// How an HTTP server's connections end: by the client, by a timeout, and when the server stops.
import {
  condvar,
  httpServer,
  type ServerRequest,
  sleep,
  socketPair,
  tcpConnect,
  tcpServer,
  until,
} from '@anyevent/core';
import { ensure, equal, equalBytes, fails } from '../harness/assert.js';
import { testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { readText, ready, writeAll } from '../harness/waiting.js';
import { aborted, HTTP, MIB, RawClient, requestHead, serve } from '../peers/raw-http.js';
import { OPCODE, rawClient } from '../peers/raw-websocket.js';

export const httpEndingChecks: Check[] = [
  ...(['destroy', 'pushShutdown'] as const).map((leave) =>
    check(`httpServer: a client that leaves by ${leave} aborts its request`, HTTP, async (ctx) => {
      const [whole, halfSent] = [condvar<ServerRequest>(), condvar<ServerRequest>()];
      const work = sleep(3_600_000);
      ctx.defer(() => work.cancel());
      const server = await serve(ctx, {}, (request) => {
        (request.method === 'GET' ? whole : halfSent).send(request);
        return request.method === 'GET' ? {} : (work as never);
      });
      const client = new RawClient(ctx, server, requestHead('GET /'));
      await client.reply();
      client.send(`${requestHead('POST /', 'Content-Length: 10')}12345`);
      const request = await halfSent;
      const body = request.body();
      client.handle[leave]();
      await fails(() => body, 'ECONNRESET', 'a pending body()');
      await fails(() => work, 'ECONNRESET', "the handler's Future");
      equal(
        [request.signal.aborted, (await whole).signal.aborted],
        [true, false],
        'the signals of this request and the previous one',
      );
    }),
  ),

  check('httpServer: a client that half-closes still gets a reply that was ready at once', HTTP, async (ctx) => {
    const server = await serve(ctx, {}, () => ({ body: 'healthy' }));
    for (let round = 0; round < 10; round++) {
      const client = new RawClient(ctx, server, requestHead('GET /'));
      client.handle.pushShutdown();
      equal((await client.reply()).text, 'healthy', 'the reply');
    }
  }),

  check('httpServer: a client that leaves has its streamed reply closed', HTTP, async (ctx) => {
    const [body, source] = socketPair();
    const server = await serve(ctx, {}, () => ({ body }));
    const { handle } = new RawClient(ctx, server, requestHead('GET /'));
    await writeAll(ctx.own(source), 'begun');
    await handle.read(until('begun'));
    handle.destroy();
    equal(await readText(source), '', "what the body's other end read before its end");
  }),

  check('httpServer: timeout cuts a stalled body and an unread reply', HTTP, async (ctx) => {
    const requests = { POST: condvar<ServerRequest>(), GET: condvar<ServerRequest>() };
    const server = await serve(ctx, { timeout: 200 }, async (request) => {
      requests[request.method as 'GET' | 'POST'].send(request);
      await request.body();
      return { body: new Uint8Array(64 * MIB) };
    });
    for (const [arrived, text] of [
      [requests.POST, `${requestHead('POST /', 'Content-Length: 10')}12345`],
      [requests.GET, requestHead('GET /')],
    ] as const) {
      // If the machine pauses, the timeout rightly closes a connection before its request is sent.
      while (!arrived.ready && !ctx.isOverdue) {
        const stream = ctx.own(await tcpConnect(server.address));
        await writeAll(stream, text).catch(() => {});
        await Promise.race([arrived, ready(stream, 'r')]);
      }
    }
    for (const request of Object.values(requests)) await aborted((await request).signal);
  }),

  check('httpServer: timeout does not count a wait for the handler or its stream', HTTP, async (ctx) => {
    async function* body(): AsyncGenerator<string> {
      yield 'a';
      await sleep(1400);
      yield 'b';
    }
    const server = await serve(ctx, { timeout: 1000 }, async ({ path }) => {
      if (path === '/handler') await sleep(1400);
      return { body: path === '/handler' ? 'ab' : body() };
    });
    const clients = ['GET /handler', 'GET /stream'].map((start) => new RawClient(ctx, server, requestHead(start)));
    for (const client of clients) equal((await client.reply().catch(() => undefined))?.text, 'ab', 'the slow reply');
  }),

  check('httpServer: stop frees the port, finishes requests, and leaves WebSockets to close', HTTP, async (ctx) => {
    const [begun, go, payload] = [condvar(), condvar(), testBytes(4 * MIB)];
    const server = await serve(ctx, {}, async ({ path, webSocketProtocols }) => {
      if (webSocketProtocols) return { webSocket: (socket) => socket.readEach((message) => socket.send(message)) };
      if (path === '/idle') return {};
      begun.send();
      await go;
      return { body: payload };
    });
    const idle = new RawClient(ctx, server, requestHead('GET /idle'));
    const busy = new RawClient(ctx, server, requestHead('GET /busy'));
    const [peer] = await Promise.all([rawClient(ctx, server), idle.reply(), begun]);
    server.stop();
    (await tcpServer(server.address, (stream) => stream.close())).stop();
    peer.send(OPCODE.text, 'still open');
    equal((await peer.receive()).opcode, OPCODE.text, 'the frame that came after stop()');

    const closing = server.close();
    const { opcode, payload: status } = await peer.receive();
    equal([opcode, ...status], [OPCODE.close, 1001 >> 8, 1001 & 255], 'the frame that came after close()');
    peer.send(OPCODE.close, status);
    peer.handle.pushShutdown();
    await sleep(50);
    ensure(!closing.ready, 'close() was ready with a request under way');
    go.send();
    equalBytes((await busy.reply()).bytes, payload, 'the reply that was under way');
    await closing;
    equal([await idle.remainingStatuses(), await busy.remainingStatuses()], [[], []], 'what came before the ends');
  }),

  check('httpServer: a close that is cancelled cuts everything', HTTP, async (ctx) => {
    const begun = condvar<ServerRequest>();
    const server = await serve(ctx, {}, (request) => {
      begun.send(request);
      return condvar<never>();
    });
    const client = new RawClient(ctx, server, requestHead('GET /'));
    const { signal } = await begun;
    const closing = server.close();
    closing.cancel();
    await fails(() => closing, 'ECANCELED', 'the close');
    equal(await client.remainingStatuses(), [], 'the replies before the connection was closed');
    await aborted(signal);
    await server.close();
  }),

  check('httpServer: a port that is taken is EADDRINUSE', HTTP, async (ctx) => {
    const { address } = await serve(ctx, {}, () => ({}));
    await fails(async () => (await httpServer(address, () => ({}))).stop(), 'EADDRINUSE', 'a second server');
  }),
];
