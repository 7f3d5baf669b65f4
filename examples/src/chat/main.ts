import { parseArgs } from 'node:util';
import { condvar, currentBackend, httpServer, signal, type WebSocketSettings, withTimeout } from '@anyevent/core';
import { command } from '../command.js';
import { buildPages } from './pages.js';
import { Room } from './room.js';

const USAGE = `Usage: npm run example:chat -- [--http PORT]

One chat room on loopback: its page, a health check and its WebSockets share a port, by default any that is free.
ANYEVENT_BACKEND chooses node, uws or pure.`;

/** These limits bound memory: a member who sends too much, reads too slowly or stops responding is disconnected. */
const LIMITS: WebSocketSettings = { maxMessageSize: 4096, maxWriteBuffer: 1024 * 1024, heartbeat: 30_000 };
const SHUTDOWN_TIME = 5000;

await command(USAGE, async (args) => {
  const { http = '0' } = parseArgs({ args, options: { http: { type: 'string' } } }).values;
  const pages = await buildPages();
  const server = await httpServer({ port: Number(http), webSocket: LIMITS }, (request) => {
    if (request.path === '/room') return room.accept(request);
    return pages.get(request.path) ?? { status: 404, body: 'Not found\n' };
  });
  const room: Room = new Room(server);

  const shutdownRequested = condvar();
  const watchers = (['SIGTERM', 'SIGINT'] as const).map((name) => signal(name, () => shutdownRequested.send()));
  console.log(`Chat room on the ${currentBackend().name} backend. Ctrl-C ends it.
  page:      http://127.0.0.1:${server.address.port}/
  WebSocket: ws://127.0.0.1:${server.address.port}/room?name=NAME`);
  await shutdownRequested;

  // Nothing calls process.exit: once the last watcher has stopped, the process ends by itself.
  for (const watcher of watchers) watcher.stop();
  room.close();
  await withTimeout(SHUTDOWN_TIME, server.close()).catch(() => console.log('Some connections had to be cut.'));
});
