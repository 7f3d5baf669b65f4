import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { sleep, withBackend } from '@anyevent/core';
import { httpPool, httpRequest } from '@anyevent/http';
import { describe, test } from 'vitest';
import { expectNoWatchers } from '../../../test/support/backends.js';
import { listen } from '../../../test/support/peers.js';

// No test may reach the developer's own proxy. Programs that tests start inherit this.
for (const name of Object.keys(process.env)) if (/^(https?|no)_proxy$/i.test(name)) delete process.env[name];

/** Runs `suite` on node and on pure. Its `it` hands each test a `request` with a fresh pool, and allows no leftovers. */
export function onEachBackend(suite) {
  for (const [name, create] of Object.entries({ node: nodeBackend, pure: pureBackend })) {
    const it = (title, body) =>
      test(title, (context) =>
        withBackend(create(), async () => {
          const pool = httpPool({ idleTimeout: 60_000 });
          await body((url, options) => httpRequest(url, { pool, ...options }), context);
          pool[Symbol.dispose]();
          await expectNoWatchers();
        }),
      );
    describe(name, () => suite(it));
  }
}

async function started(server, scheme) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  const port = await listen(server);
  return { server, sockets, port, url: `${scheme}://127.0.0.1:${port}` };
}

/** A node:http server, or a node:https one if `tls` is given. `sockets` lists every connection that it has had. */
export function serve(handler, tls = undefined) {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  server.keepAliveTimeout = 0;
  return started(server, tls ? 'https' : 'http');
}

/** A handler that answers with what it was asked, as JSON. */
export async function mirror(request, response) {
  const body = Buffer.concat(await request.toArray()).toString();
  response.end(JSON.stringify({ method: request.method, url: request.url, headers: request.headers, body }));
}

/** A node:net server that calls `onHead(socket, head, count)` for each request head, counted over all connections. */
export function serveRaw(onHead) {
  let count = 0;
  const server = net.createServer((socket) => {
    let text = '';
    socket.on('data', (bytes) => {
      const heads = (text + bytes.toString('latin1')).split('\r\n\r\n');
      text = heads.pop();
      for (const head of heads) onHead(socket, head, ++count);
    });
  });
  return started(server, 'http');
}

export const ok = (body, fields = '') => `HTTP/1.1 200 OK\r\n${fields}Content-Length: ${body.length}\r\n\r\n${body}`;

export const closed = (socket) => new Promise((resolve) => (socket.closed ? resolve() : socket.on('close', resolve)));

/** The error with which `future` fails. */
export const failure = (future) =>
  future.then(
    ({ status }) => Promise.reject(new Error(`expected a failure, but got a ${status} response`)),
    (error) => error,
  );

/** Waits until `measure()` has stayed the same for a while, and returns it. */
export async function plateau(measure) {
  for (let last = -1; ; await sleep(150)) {
    if (last === measure()) return last;
    last = measure();
  }
}
