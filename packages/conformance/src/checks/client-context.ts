// What one client's callback puts in its async context is never visible to another client's.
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
import { builtin } from '../harness/host.js';
import type { Trial } from '../harness/trial.js';
import { HTTP, RawClient, requestHead, serve } from '../peers/raw-http.js';

type Storage = InstanceType<typeof import('node:async_hooks')['AsyncLocalStorage']>;

function createStorage(trial: Trial): Storage {
  const storage = new (builtin('node:async_hooks').AsyncLocalStorage)();
  trial.defer(() => storage.disable());
  return storage;
}

/** `listen` starts a server that calls `visit` for each client, and returns a function that makes one client come. */
async function ensureIsolated(trial: Trial, listen: (visit: () => void) => Promise<() => unknown>): Promise<void> {
  const storage = createStorage(trial);
  const seen = channel<unknown>(Infinity);
  const visit = (): void => {
    seen.trySend(storage.getStore());
    storage.enterWith('an earlier client');
  };
  const connect = await storage.run('the server', () => listen(visit));
  for (const client of [1, 2, 3]) {
    await connect();
    equal((await seen.next()).value, 'the server', `the store that client ${client} found`);
  }
}

// The capability `process` stands for a host with Node's modules.
export const clientContextChecks: Check[] = [
  check("context: each accepted connection gets its own copy of the server's", ['tcp', 'process'], (trial) =>
    ensureIsolated(trial, async (visit) => {
      const { address } = trial.own(await tcpServer({}, (stream) => trial.own(stream) && visit()));
      return async () => trial.own(await tcpConnect(address));
    }),
  ),

  check("context: each datagram gets its own copy of the socket's", ['udp', 'process'], (trial) =>
    ensureIsolated(trial, async (visit) => {
      const socket = trial.own(await udpSocket({}, visit));
      return () => socket.send(encode('x'), socket.address);
    }),
  ),

  check("context: each HTTP request gets its own copy of the server's", [...HTTP, 'process'], (trial) =>
    ensureIsolated(trial, async (visit) => {
      const server = await serve(trial, {}, () => ({ body: visit() ?? null }));
      const client = new RawClient(trial, server);
      return () => client.send(requestHead('GET /')).reply();
    }),
  ),

  check(
    "context: a handler's store reaches its later steps, its body and its WebSocket",
    [...HTTP, 'ws-messages', 'process'],
    async (trial) => {
      const storage = createStorage(trial);
      const stored = (): string => String(storage.getStore());
      async function* body(first: string): AsyncGenerator<string> {
        yield first;
        await sleep(1);
        yield ` ${stored()}`;
      }
      const opened: CondVar<string> = condvar();
      const server = await serve(trial, {}, function* ({ path, webSocketProtocols }) {
        storage.enterWith(path);
        yield* sleep(1);
        const accept: ServerReply = { webSocket: () => opened.send(stored()) };
        return webSocketProtocols ? accept : { body: body(stored()) };
      });
      const clients = ['/a', '/b'].map((path) => new RawClient(trial, server, requestHead(`GET ${path}`)));
      const replies = await Promise.all(clients.map(async (client) => (await client.reply()).text));
      equal(replies, ['/a /a', '/b /b'], 'the stores in the handlers and their bodies');
      trial.own(await webSocket(`ws://127.0.0.1:${server.address.port}/c`));
      equal(await opened, '/c', 'the store in the webSocket callback');
    },
  ),
];
