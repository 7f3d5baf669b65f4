// What a handler can learn about the end of its exchange, and how long a server says that it keeps a connection.
import { channel, condvar, type Future, type ServerRequest, until } from '@anyevent/core';
import { ensure, equal, fails } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import { HTTP, RawClient, requestHead, serve } from '../peers/raw-http.js';
import { rawClient } from '../peers/raw-websocket.js';

type Ending = Pick<ServerRequest, 'finished'>;

export const httpLifeCycleChecks: Check[] = [
  check('httpServer: finished tells how each exchange ended', HTTP, async (ctx) => {
    const endings = channel<Ending>(Infinity);
    const nextEnding = async (): Promise<Ending> => (await endings.next()).value as Ending;
    const failing = channel<string>(1);
    const server = await serve(ctx, { onError() {} }, ({ path, finished }) => {
      endings.trySend({ finished });
      if (path === '/waits') return condvar() as Future<never>;
      if (path === '/socket') return { webSocket(): void {} };
      return path === '/fails' ? { status: 206, body: failing } : { status: 201, body: 'made' };
    });
    await new RawClient(ctx, server, requestHead('GET /')).reply();
    equal(await (await nextEnding()).finished, { status: 201, complete: true }, 'a whole reply');

    failing.trySend('half');
    await new RawClient(ctx, server, requestHead('GET /fails')).handle.read(until('half'));
    const { finished } = await nextEnding();
    equal(finished.ready, false, 'whether a reply in progress has finished');
    failing.close(new Error('no luck'));
    equal(await finished, { status: 206, complete: false }, 'a body that failed');

    const impatient = new RawClient(ctx, server, requestHead('GET /waits'));
    const waiting = await nextEnding();
    impatient.handle.destroy();
    equal(await waiting.finished, { status: undefined, complete: false }, 'a client that left');

    await rawClient(ctx, server, {}, '/socket');
    equal(await (await nextEnding()).finished, { status: 101, complete: true }, 'an accepted WebSocket');
  }),

  check('httpServer: close() ends a reply that follows closing normally, and stop() does not', HTTP, async (ctx) => {
    const asked = condvar<ServerRequest>();
    const server = await serve(ctx, {}, (request) => {
      const events = channel<string>(1, { signal: request.closing });
      events.trySend('tick');
      asked.send(request);
      return { body: events };
    });
    const reply = new RawClient(ctx, server, requestHead('GET /')).reply();
    const { closing, finished } = await asked;
    server.stop();
    equal(closing.aborted, false, 'whether stop() has aborted closing');
    await server.close();
    await fails(() => closing.throwIfAborted(), 'ECANCELED', 'the reason of closing');
    equal((await reply).text, 'tick', 'the body');
    equal(await finished, { status: 200, complete: true }, 'how the exchange ended');
  }),

  check('httpServer: a reply says how long its connection is kept', HTTP, async (ctx) => {
    const server = await serve(ctx, { timeout: 3900 }, () => ({ headers: { 'keep-alive': 'timeout=99' }, body: 'ok' }));
    const client = new RawClient(ctx, server, requestHead('GET /'));
    equal((await client.reply()).headers['keep-alive'], 'timeout=3', 'the header on a kept connection');
    const last = await client.send(requestHead('GET /', 'Connection: close')).reply();
    ensure(last.headers['keep-alive'] === undefined, 'the last reply of a connection has a Keep-Alive header');
  }),
];
