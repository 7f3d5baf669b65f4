import type { Readable } from 'node:stream';
import { nodeStream } from '../host/builtins.js';

/**
 * A flowing Readable emits each chunk that is pushed, and then spends a tick on asking its source for more. A socket
 * needs no asking, and for a small message that tick is a tenth of the cost. So this `push` only emits.
 */
function pushWithoutTick(this: Readable, chunk: unknown, encoding?: BufferEncoding): boolean {
  const isFlowing = this.readableFlowing === true && this.readableLength === 0;
  if (chunk === null || !isFlowing) return nodeStream().Readable.prototype.push.call(this, chunk, encoding);
  this.emit('data', chunk);
  return true;
}

/** For a socket that nobody else reads, and that reads on until `push` returns false, as Node's own do. */
export function skipReadTicks(socket: Readable): void {
  if (!process.versions.bun && !process.versions.deno) socket.push = pushWithoutTick;
}
