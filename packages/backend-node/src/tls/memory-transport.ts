import type { Duplex } from 'node:stream';
import { nodeStream } from '../host/builtins.js';
import { skipReadTicks } from '../streams/skip-read-ticks.js';
import { IS_NODE } from './handshake.js';

type Chunk = Buffer<ArrayBuffer>;

/** Creates an in-memory transport for a TLSSocket. Pushed bytes go to the socket, and its writes go to `output`. */
export function createMemoryTransport(output: (cipherText: Chunk) => void): Duplex {
  const transport = new (nodeStream().Duplex)({
    read: () => {},
    write: (chunk: Chunk, _encoding, done) => {
      output(chunk);
      done();
    },
  });
  skipReadTicks(transport);
  if (IS_NODE) skipWriteQueue(transport, output);
  return transport;
}

/**
 * Node corks the transport and writes each record separately. A Writable would queue them and spend a tick on the
 * callbacks. This function joins them instead, so they also need only one system call.
 */
function skipWriteQueue(transport: Duplex, output: (cipherText: Chunk) => void): void {
  let corked: Chunk[] | undefined;
  transport.cork = () => {
    corked ??= [];
  };
  transport.write = (chunk: Chunk, done?: unknown): boolean => {
    if (corked) corked.push(chunk);
    else output(chunk);
    if (typeof done === 'function') done();
    return true;
  };
  transport.uncork = () => {
    const chunks = corked ?? [];
    corked = undefined;
    if (chunks.length > 0) output(chunks.length === 1 ? (chunks[0] as Chunk) : Buffer.concat(chunks));
  };
}
