// A value that one client's callback stores in its async context must never be visible to another client.
import {
  type CondVar,
  channel,
  condvar,
  type ServerReply,
  sleep,
  tcpConnect,
  tcpServer,
  udpSocket,
  webSocket,
} from '@anyevent/core';
import { equal } from '../harness/assert.js';
import { encode } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { HTTP, RawClient, requestHead, serve } from '../peers/raw-http.js';

type Storage = InstanceType<typeof import('node:async_hooks')['AsyncLocalStorage']>;

function createStorage(ctx: CheckContext): Storage {
  const storage = new (builtin('node:async_hooks').AsyncLocalStorage)();
  ctx.defer(() => storage.disable());
  return storage;
}

/** `listen` starts a server that calls `onClient` for each client, and returns a function that connects one client. */
async function ensureIsolated(
  ctx: CheckContext,
  listen: (onClient: () => void) => Promise<() => unknown>,
): Promise<void> {
  const storage = createStorage(ctx);
  const seen = channel<unknown>(Infinity);
  const onClient = (): void => {
    seen.trySend(storage.getStore());
    storage.enterWith('an earlier client');
  };
  const connect = await storage.run('the server', () => listen(onClient));
  for (const client of [1, 2, 3]) {
    await connect();
    equal((await seen.next()).value, 'the server', `the store that client ${client} found`);
  }
}

// The capability `process` implies a runtime with Node's modules.
export const clientContextChecks: Check[] = [
  check("context: each accepted connection gets its own copy of the server's", ['tcp', 'process'], (ctx) =>
    ensureIsolated(ctx, async (onClient) => {
      const { address } = ctx.own(await tcpServer({}, (stream) => ctx.own(stream) && onClient()));
      return async () => ctx.own(await tcpConnect(address));
    }),
  ),

  check("context: each datagram gets its own copy of the socket's", ['udp', 'process'], (ctx) =>
    ensureIsolated(ctx, async (onClient) => {
      const socket = ctx.own(await udpSocket({}, onClient));
      return () => socket.send(encode('x'), socket.address);
    }),
  ),

  check("context: each HTTP request gets its own copy of the server's", [...HTTP, 'process'], (ctx) =>
    ensureIsolated(ctx, async (onClient) => {
      const server = await serve(ctx, {}, () => ({ body: onClient() ?? null }));
      const client = new RawClient(ctx, server);
      return () => client.send(requestHead('GET /')).reply();
    }),
  ),

  check(
    "context: a handler's store reaches its later steps, its body and its WebSocket",
    [...HTTP, 'ws-messages', 'process'],
    async (ctx) => {
      const storage = createStorage(ctx);
      const stored = (): string => String(storage.getStore());
      async function* body(first: string): AsyncGenerator<string> {
        yield first;
        await sleep(1);
        yield ` ${stored()}`;
      }
      const opened: CondVar<string> = condvar();
      const server = await serve(ctx, {}, function* ({ path, webSocketProtocols }) {
        storage.enterWith(path);
        yield* sleep(1);
        const accept: ServerReply = { webSocket: () => opened.send(stored()) };
        return webSocketProtocols ? accept : { body: body(stored()) };
      });
      const clients = ['/a', '/b'].map((path) => new RawClient(ctx, server, requestHead(`GET ${path}`)));
      const replies = await Promise.all(clients.map(async (client) => (await client.reply()).text));
      equal(replies, ['/a /a', '/b /b'], 'the stores in the handlers and their bodies');
      ctx.own(await webSocket(`ws://127.0.0.1:${server.address.port}/c`));
      equal(await opened, '/c', 'the store in the webSocket callback');
    },
  ),
];
