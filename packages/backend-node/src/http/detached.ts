import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { BLOCK_SIZE, NOTHING } from '../streams/chunks.js';

/** A socket that node:http has let go of, for an Upgrade header. It is read on, as only then does its end show. */
export class Detached {
  private readonly socket: Socket;
  private readonly chunks: Buffer[];
  private size: number;

  constructor(socket: Socket, rest: Buffer) {
    this.socket = socket;
    this.chunks = [rest];
    this.size = rest.length;
    // If node:http had paused it, the stream still takes a read to be under way, and would start no other.
    socket.push(NOTHING);
    socket.on('data', this.keep).resume();
  }

  /** Gives what has come since the head to `next`, which reads on, if anybody does. */
  handOver(next?: (rest: Buffer) => void): void {
    this.socket.off('data', this.keep).pause();
    next?.(Buffer.concat(this.chunks.splice(0)));
    this.socket.resume();
  }

  private readonly keep = (chunk: Buffer): void => {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size > BLOCK_SIZE) this.socket.pause();
  };
}

/** The head of a request as it was sent, but with no Upgrade header. */
export function headWithoutUpgrade({ method, url, httpVersion, rawHeaders }: IncomingMessage): Buffer {
  let head = `${method} ${url} HTTP/${httpVersion}\r\n`;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    if (rawHeaders[at]?.toLowerCase() !== 'upgrade') head += `${rawHeaders[at]}:${rawHeaders[at + 1]}\r\n`;
  }
  return Buffer.from(`${head}\r\n`, 'latin1');
}
