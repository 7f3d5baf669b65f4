// One small site, which the tests of serving show to each real peer.
import { createHash } from 'node:crypto';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { uwsBackend } from '@anyevent/backend-uws';
import { channel, httpServer } from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOn } from '../support/backends.js';
import { captureLog } from '../support/log.js';
import { start } from '../support/program.js';
import { uwsMissing } from '../support/uws.js';

const BACKENDS = { node: nodeBackend, ...(!uwsMissing && { uws: uwsBackend }), pure: pureBackend };
export const SERVING_BACKENDS = Object.keys(BACKENDS);

/** Defines the tests of `suite` once for each backend that can serve. */
export function onEachServer(suite) {
  for (const [name, create] of Object.entries(BACKENDS)) describe(name, () => suite(testOn(create), name));
}

export const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
export const LARGE = Buffer.from(Array.from({ length: 400_000 }, (_, index) => `line ${index}\n`).join(''));

/** Runs `body` while `handler` is served. Then the server must close by itself, with nothing logged. */
export async function whileServing(options, handler, body) {
  const log = captureLog();
  using server = await httpServer(options, handler);
  const { port } = server.address;
  await body({ server, port, origin: `${options.tlsOptions ? 'https' : 'http'}://127.0.0.1:${port}` });
  await server.close();
  expect(log).toEqual([]);
}

/** As `whileServing`. `events` feeds /events, and `sockets` gives the sockets of /echo. */
export function withSite(options, body) {
  const [events, sockets] = [channel(Infinity), channel(Infinity)];
  const echo = (socket) => {
    socket.readEach((message) => socket.send(message));
    sockets.trySend(socket);
  };
  const routes = {
    '/': () => ({
      headers: { 'content-type': 'text/html', 'set-cookie': ['a=1', 'b=2'] },
      body: '<title>Site</title>',
    }),
    '/request': ({ method, target, headers, secure }) => ({
      body: JSON.stringify({ method, target, headers, secure }),
    }),
    '/digest': async (request) => ({ body: digest(await request.body()) }),
    '/large': () => ({ body: LARGE }),
    '/events': () => ({ headers: { 'content-type': 'text/event-stream' }, body: events }),
    '/last': () => ({ headers: { connection: 'close' }, body: new Blob([LARGE]).stream() }),
    '/echo': ({ webSocketProtocols }) => ({ webSocket: echo, protocol: webSocketProtocols?.at(-1) }),
    '/private': ({ headers }) => (headers.cookie === 'a=1; b=2' ? { webSocket: echo } : { status: 401 }),
  };
  const handler = (request) => routes[request.path]?.(request) ?? { status: 404 };
  const nextSocket = async () => (await sockets.next()).value;
  return whileServing(options, handler, (served) => body({ ...served, events, nextSocket }));
}

/** Starts curl, with none of the user's settings. */
export function startCurl(...args) {
  return start('curl', ['--disable', '--silent', '--show-error', '--noproxy', '*', '--max-time', '60', ...args]);
}

/** What curl prints, if it succeeds. */
export async function curl(...args) {
  const { code, stdout, stderr } = await startCurl(...args).done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}
