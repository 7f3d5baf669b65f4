import type { Socket } from 'node:net';
import { nodeNet } from '../host/builtins.js';

/**
 * Returns a TCP socket's pending reset error, if any, by making an empty write. Node's reads can miss a reset: if it
 * arrives in the same poll as the last bytes, libuv reports an end. No other write may be in flight.
 */
export function consumeResetError(socket: Socket): Error | undefined {
  if (process.versions.bun || process.versions.deno) return undefined;
  let reset: Error | undefined;
  nodeNet().Socket.prototype._write.call(socket, '', 'latin1', (error?: NodeJS.ErrnoException | null) => {
    if (error?.code === 'ECONNRESET') reset = error;
  });
  return reset;
}
