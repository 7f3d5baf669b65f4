// Servers of httpServer for a test, and clients that are not ours.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import net from 'node:net';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { httpServer, withBackend } from '@anyevent/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectNoWatchers } from './backends.js';
import { root } from './program.js';

export const { WebSocket, WebSocketServer } = createRequire(join(root, 'packages/backend-node/'))('ws');

export const eventually = (value) => expect.poll(value, { timeout: 30_000, interval: 5 });

/** Calls `body` for node and for pure, with a `test` that is given `serve`. Its servers are cut at the end. */
export function describeServing(body) {
  for (const [name, create] of Object.entries({ node: nodeBackend, pure: pureBackend })) {
    const serving = (title, run) =>
      test(title, () =>
        withBackend(create(), async () => {
          const servers = [];
          await run(async (options, handler) => {
            const server = await httpServer(options, handler);
            const { port } = server.address;
            servers.push(server);
            return { server, port, url: `http://127.0.0.1:${port}`, wsUrl: `ws://127.0.0.1:${port}` };
          });
          for (const server of servers) server.close().cancel();
          await expectNoWatchers();
        }),
      );
    describe(name, () => body(serving, name));
  }
}

export const head = (start, ...fields) => [`${start} HTTP/1.1`, 'Host: example.test', ...fields, '', ''].join('\r\n');

export const opening = (target, ...fields) =>
  head(
    `GET ${target}`,
    'Connection: Upgrade',
    'Upgrade: websocket',
    'Sec-WebSocket-Version: 13',
    `Sec-WebSocket-Key: ${btoa('sixteen bytes ok')}`,
    ...fields,
  );

/** A bare client that has sent `first`. `input` is what has come, as Latin-1, and `ended` gives all of it. */
export function raw(port, first = '') {
  const socket = net.connect({ port, host: '127.0.0.1', noDelay: true });
  const peer = { socket, input: '', error: undefined };
  socket.setEncoding('latin1').on('data', (text) => {
    peer.input += text;
  });
  socket.on('error', (error) => {
    peer.error = error;
  });
  peer.ended = new Promise((resolve) => socket.on('close', () => resolve(peer.input)));
  peer.sees = (pattern) => eventually(() => peer.input).toMatch(pattern);
  socket.write(first, 'latin1');
  onTestFinished(() => void socket.destroy());
  return peer;
}

/** All that comes in answer to one request that asks for the connection's end. */
export const ask = (port, start, ...fields) => raw(port, head(start, 'Connection: close', ...fields)).ended;

export const statuses = (input) => Array.from(input.matchAll(/HTTP\/1\.1 (\d{3}) /g), ([, status]) => Number(status));

export const bodyOf = (input) => input.slice(input.indexOf('\r\n\r\n') + 4);

/** An open client of `ws`. `ended` gives its close code. */
export async function wsPeer(url, options = undefined) {
  const socket = new WebSocket(url, options);
  const messages = [];
  const ended = new Promise((resolve) => socket.on('close', resolve));
  socket.on('message', (bytes) => messages.push(String(bytes))).on('error', () => {});
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return { socket, messages, ended };
}
