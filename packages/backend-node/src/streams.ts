/**
 * Adapters between this library's ByteStream and Node's streams and sockets. See docs/reference/sockets.md.
 * @module
 */

import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { type ByteStream, checkStream, currentBackend } from '@anyevent/core/backend';
import { DuplexStream } from './streams/duplex-stream.js';
import { SocketDuplex } from './streams/socket-duplex.js';
import { StreamDuplex } from './streams/stream-duplex.js';

/** Wraps `duplex` in a ByteStream on the current backend. Closing the stream ends and then destroys the Duplex. */
export function fromNodeStream(duplex: Duplex): ByteStream {
  if (!isDuplex(duplex)) throw new TypeError('duplex must be a Duplex: Duplex.from({ readable, writable }) makes one');
  return new DuplexStream(currentBackend().loop, duplex);
}

/** Wraps `stream` in a Node Duplex, which then owns it: `end` shuts the stream down, and `destroy` closes it. */
export function toNodeStream(stream: ByteStream): Duplex {
  checkStream('stream', stream);
  return new StreamDuplex(stream);
}

/**
 * Like `toNodeStream`, but adds what packages expect of a `net.Socket`: addresses, `setNoDelay`, `setKeepAlive`,
 * `setTimeout`, `ref` and `unref`. The result is already connected, and is not an instance of `net.Socket`.
 */
export function toNodeSocket(stream: ByteStream): Socket {
  checkStream('stream', stream);
  return new SocketDuplex(stream) as unknown as Socket;
}

/** Checks methods instead of the class, because the `readable-stream` package has its own Duplex class. */
function isDuplex(value: unknown): boolean {
  const methods = ['on', 'read', 'pause', 'resume', 'write', 'end', 'destroy'] as const;
  return methods.every((name) => typeof (value as Partial<Duplex> | undefined)?.[name] === 'function');
}
