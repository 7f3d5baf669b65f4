import type { Duplex } from 'node:stream';
import { type ByteStream, checkStream, currentBackend } from '@anyevent/core/backend';
import { DuplexStream } from './streams/duplex-stream.js';
import { StreamDuplex } from './streams/stream-duplex.js';

/** A ByteStream on the current backend that takes `duplex` over: closing it ends, and then destroys, the Duplex. */
export function fromNodeStream(duplex: Duplex): ByteStream {
  if (!isDuplex(duplex)) throw new TypeError('duplex must be a Duplex: Duplex.from({ readable, writable }) makes one');
  return new DuplexStream(currentBackend().loop, duplex);
}

/** A Duplex that takes `stream` over: `end` shuts it down, and `destroy` closes it. */
export function toNodeStream(stream: ByteStream): Duplex {
  checkStream('stream', stream);
  return new StreamDuplex(stream);
}

/** By its methods, as the `readable-stream` package has a Duplex of its own. */
function isDuplex(value: unknown): boolean {
  const methods = ['on', 'read', 'pause', 'resume', 'write', 'end', 'destroy'] as const;
  return methods.every((name) => typeof (value as Partial<Duplex> | undefined)?.[name] === 'function');
}
