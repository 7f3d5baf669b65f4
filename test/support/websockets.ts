import { once } from 'node:events';
import { condvar, io, wsServer } from '@anyevent/core';
import { onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

/** A `wsServer` on the current backend, and a Future of the first stream that it accepts. */
export async function serve(options = {}) {
  const accepted = condvar();
  const server = await wsServer(options, (stream) => (accepted.ready ? stream.close() : accepted.send(stream)));
  return { server, accepted, url: `${options.tlsOptions ? 'wss' : 'ws'}://127.0.0.1:${server.address.port}/` };
}

/** Collects what comes to a socket of `ws`. Its `closed` gives the close status. */
export function record(webSocket) {
  const messages = [];
  webSocket.on('message', (data, isBinary) => messages.push({ data, isBinary })).on('error', () => {});
  onTestFinished(() => webSocket.terminate());
  const closed = new Promise((resolve) => webSocket.on('close', resolve));
  return Object.assign(webSocket, { messages, closed, bytes: () => Buffer.concat(messages.map(({ data }) => data)) });
}

/** A client of `ws`, once it is open. `tcp` is the socket beneath it. */
export async function dial(url, ...options) {
  const peer = record(new WebSocket(url, ...options));
  const [[response]] = await Promise.all([once(peer, 'upgrade'), once(peer, 'open')]);
  return Object.assign(peer, { tcp: response.socket });
}

/** A stream that a server has accepted, and the client at its other end. The server is stopped already. */
export async function acceptedPair(serverOptions = {}, clientOptions = {}) {
  const { server, accepted, url } = await serve(serverOptions);
  const [stream, peer] = await Promise.all([accepted, dial(url, clientOptions)]);
  server.stop();
  return { stream, peer };
}

/** Waits for a stream to be ready. */
export const ready = (stream, poll) =>
  new Promise((resolve) => {
    io(stream, poll, (watcher) => resolve(watcher.stop()));
  });

/** Reads to the end, or up to `length` bytes. Gives the bytes, and the error if one ended them. */
export async function readAll(stream, length = Infinity) {
  const parts = [];
  try {
    for (let size = 0; size < length; ) {
      const part = stream.read();
      if (part === 'eof') break;
      if (part === 'again') await ready(stream, 'r');
      else size += parts[parts.push(part) - 1].length;
    }
    return { bytes: Buffer.concat(parts) };
  } catch (error) {
    return { bytes: Buffer.concat(parts), error };
  }
}

/** Writes until the stream is full, and returns how much it took. */
export function fill(stream, bytes) {
  let offset = 0;
  for (let taken = 1; taken > 0 && offset < bytes.length; offset += taken) taken = stream.write(bytes.subarray(offset));
  return offset;
}

export async function writeAll(stream, bytes) {
  for (let offset = fill(stream, bytes); offset < bytes.length; offset += fill(stream, bytes.subarray(offset))) {
    await ready(stream, 'w');
  }
}
