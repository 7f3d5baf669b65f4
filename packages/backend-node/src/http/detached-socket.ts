import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { BLOCK_SIZE, NOTHING } from '../streams/chunks.js';

/** A socket that node:http has detached at an Upgrade header. Reading continues, so that a disconnect is seen. */
export class DetachedSocket {
  private readonly socket: Socket;
  private readonly chunks: Buffer[];
  private size: number;

  constructor(socket: Socket, rest: Buffer) {
    this.socket = socket;
    this.chunks = [rest];
    this.size = rest.length;
    // If node:http paused the socket, the stream thinks that a read is still pending, and would not start another.
    socket.push(NOTHING);
    socket.on('data', this.onData).resume();
  }

  /** Passes the bytes received since the head to `next`, the socket's next reader. Without one, input is discarded. */
  stopBuffering(next?: (rest: Buffer) => void): void {
    this.socket.off('data', this.onData).pause();
    next?.(Buffer.concat(this.chunks.splice(0)));
    this.socket.resume();
  }

  private readonly onData = (chunk: Buffer): void => {
    this.chunks.push(chunk);
    this.size += chunk.length;
    if (this.size > BLOCK_SIZE) this.socket.pause();
  };
}

/** Rebuilds the head of a request without its Upgrade header. */
export function headWithoutUpgrade({ method, url, httpVersion, rawHeaders }: IncomingMessage): Buffer {
  let head = `${method} ${url} HTTP/${httpVersion}\r\n`;
  for (let at = 0; at < rawHeaders.length; at += 2) {
    if (rawHeaders[at]?.toLowerCase() !== 'upgrade') head += `${rawHeaders[at]}:${rawHeaders[at + 1]}\r\n`;
  }
  return Buffer.from(`${head}\r\n`, 'latin1');
}
