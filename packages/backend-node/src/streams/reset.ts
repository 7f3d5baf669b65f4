import type { Socket } from 'node:net';
import { nodeNet } from '../host/builtins.js';

/**
 * Takes the report of a reset off a TCP socket, if the system has one, by writing nothing. Node's own reading can miss it:
 * when a reset comes in one poll with the last bytes, libuv calls it an end. No other write may be under way.
 */
export function takeReset(socket: Socket): Error | undefined {
  if (process.versions.bun || process.versions.deno) return undefined;
  let reset: Error | undefined;
  nodeNet().Socket.prototype._write.call(socket, '', 'latin1', (error?: NodeJS.ErrnoException | null) => {
    if (error?.code === 'ECONNRESET') reset = error;
  });
  return reset;
}
