import type { Readable } from 'node:stream';
import { nodeStream } from '../host/builtins.js';

/**
 * A flowing Readable emits each pushed chunk, and then spends a tick asking its source for more. A socket keeps reading
 * anyway, and that tick is a tenth of a small message's cost. So this `push` only emits.
 */
function pushWithoutTick(this: Readable, chunk: unknown, encoding?: BufferEncoding): boolean {
  const isFlowing = this.readableFlowing === true && this.readableLength === 0;
  if (chunk === null || !isFlowing) return nodeStream().Readable.prototype.push.call(this, chunk, encoding);
  this.emit('data', chunk);
  return true;
}

/** Use this only for a socket with no other reader that reads until `push` returns false, as Node's sockets do. */
export function skipReadTicks(socket: Readable): void {
  if (!process.versions.bun && !process.versions.deno) socket.push = pushWithoutTick;
}
