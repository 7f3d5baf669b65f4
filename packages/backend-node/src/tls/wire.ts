import type { Duplex } from 'node:stream';
import { nodeStream } from '../host/builtins.js';
import { skipReadTicks } from '../streams/shortcut.js';
import { IS_NODE } from './handshake.js';

type Chunk = Buffer<ArrayBuffer>;

/** A network in memory for a TLSSocket. What is pushed goes to the socket, and what that writes goes to `output`. */
export function createWire(output: (cipherText: Chunk) => void): Duplex {
  const wire = new (nodeStream().Duplex)({
    read: () => {},
    write: (chunk: Chunk, _encoding, done) => {
      output(chunk);
      done();
    },
  });
  skipReadTicks(wire);
  if (IS_NODE) skipWriteQueue(wire, output);
  return wire;
}

/**
 * Node corks the wire, and writes each record apart. A Writable would queue them, and spend a tick on the callbacks.
 * This joins them instead, which also makes them one system call further down.
 */
function skipWriteQueue(wire: Duplex, output: (cipherText: Chunk) => void): void {
  let corked: Chunk[] | undefined;
  wire.cork = () => {
    corked ??= [];
  };
  wire.write = (chunk: Chunk, done?: unknown): boolean => {
    if (corked) corked.push(chunk);
    else output(chunk);
    if (typeof done === 'function') done();
    return true;
  };
  wire.uncork = () => {
    const chunks = corked ?? [];
    corked = undefined;
    if (chunks.length > 0) output(chunks.length === 1 ? (chunks[0] as Chunk) : Buffer.concat(chunks));
  };
}
