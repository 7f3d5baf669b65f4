// Core keeps the topics, but their order, batching and limits depend on how a backend's link sends.
import { channel, type HttpServer, type MessageSocket, sleep, type WebSocketSettings, webSocket } from '@anyevent/core';
import { ensure, equal, equalBytes } from '../harness/assert.js';
import { testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { HTTP, MIB, serve } from '../peers/raw-http.js';
import { rawClient } from '../peers/raw-websocket.js';

const TOPIC = 'news';
const BOTH: Check['needs'] = ['http-server', 'ws-messages'];

interface Publisher {
  server: HttpServer;
  /** Returns the server's end of the next WebSocket, which subscribes to TOPIC. */
  accepted(): Promise<MessageSocket>;
  /** Returns a new client, and the server's end of it. */
  join(): Promise<[MessageSocket, MessageSocket]>;
}

async function publisher(ctx: CheckContext, settings: WebSocketSettings = {}): Promise<Publisher> {
  const sockets = channel<MessageSocket>(1);
  const server = await serve(ctx, { webSocket: settings }, () => ({ webSocket: (socket) => sockets.send(socket) }));
  const accepted = async (): Promise<MessageSocket> => {
    const socket = (await sockets.next()).value as MessageSocket;
    socket.subscribe(TOPIC);
    return socket;
  };
  const join = async (): Promise<[MessageSocket, MessageSocket]> => {
    const client = await webSocket(`ws://127.0.0.1:${server.address.port}/`, { compress: settings.compress });
    ctx.defer(() => client.destroy());
    return [client, await accepted()];
  };
  return { server, accepted, join };
}

export const topicChecks: Check[] = [
  ...[false, true].map((compress) =>
    check(
      `topics: published and sent messages keep their order, kind and size${compress ? ', compressed' : ''}`,
      BOTH,
      async (ctx) => {
        const { server, join } = await publisher(ctx, { compress });
        const [[first, firstEnd], [second]] = [await join(), await join()];
        // These sizes are the limits of a frame's three length formats.
        const sizes = [0, 1, 125, 126, 20_000, 65_535, 65_536];
        const messages = sizes.flatMap((size) => [testBytes(size), 'é'.repeat(size >> 1) + 'x'.repeat(size & 1)]);
        for (const message of messages) {
          const lent = message.slice();
          server.publish(TOPIC, lent);
          if (typeof lent !== 'string') lent.fill(0);
          firstEnd.send('own');
        }
        const closing = server.close();
        for (const client of [first, second]) {
          for (const message of messages) {
            const { value } = await client.next();
            equal(typeof value, typeof message, 'the kind of a message');
            if (typeof message === 'string') ensure(value === message, 'a text message has changed');
            else equalBytes(value as Uint8Array, message, 'a message');
            if (client === first) equal((await client.next()).value, 'own', 'the message sent in between');
          }
          equal([(await client.next()).done, (await client.closed).code], [true, 1001], 'the end');
        }
        await closing;
      },
    ),
  ),

  check('topics: published messages count as unsent until they have left', BOTH, async (ctx) => {
    const { server, join } = await publisher(ctx);
    const [client, socket] = await join();
    for (let count = 0; count < 10; count++) server.publish(TOPIC, '0123456789');
    ensure(socket.writeBuffered >= 100, `writeBuffered was ${socket.writeBuffered} after 100 bytes`);
    await socket.drained();
    equal(socket.writeBuffered, 0, 'writeBuffered, once drained');
    for (let count = 0; count < 10; count++) equal((await client.next()).value, '0123456789', 'a message');
  }),

  check('topics: a stalled subscriber is aborted with ENOSPC, and delays nobody', [...HTTP, ...BOTH], async (ctx) => {
    const { server, accepted, join } = await publisher(ctx, { maxWriteBuffer: MIB });
    await rawClient(ctx, server);
    const stalled = await accepted();
    const [healthy] = await join();
    for (let count = 0; !stalled.closed.ready; await sleep(0)) {
      ensure(count < 10_000, 'the stalled subscriber was never aborted');
      const burst = Array.from({ length: 20 }, () => String(count++).padEnd(10_000));
      for (const message of burst) server.publish(TOPIC, message);
      for (const message of burst) ensure((await healthy.next()).value === message, 'a message is missing');
    }
    const { code, error } = await stalled.closed;
    equal([code, error?.code, server.subscriberCount(TOPIC)], [1006, 'ENOSPC', 1], 'closed, and the subscribers left');
  }),
];
