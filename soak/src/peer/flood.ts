import { pipeline } from 'node:stream/promises';
import { dialWs, listen } from './sockets.js';

/** What to send: `head`, then `fill` so many `times` (default: for ever), then `tail`. Text is Latin-1. */
export interface Flood {
  head?: string;
  fill?: string;
  times?: number;
  tail?: string;
  /** Whether to read nothing, so that the client's writes pile up. */
  neverReads?: boolean;
}

/** Ignores the error of a connection that the other end has closed. */
function ignore(): void {}

function* blocks({ head = '', fill = '', times = fill ? Infinity : 0, tail = '' }: Flood): Generator<Buffer> {
  const perBlock = Math.ceil(65_536 / (fill.length || 1));
  const block = Buffer.from(fill.repeat(perBlock), 'latin1');
  yield Buffer.from(head, 'latin1');
  for (let left = times; left > 0; left -= perBlock) yield block.subarray(0, Math.min(left, perBlock) * fill.length);
  yield Buffer.from(tail, 'latin1');
}

/** Sends `times` WebSocket messages of `size` bytes, or as many as the server takes. */
export async function floodWebSocket(port: number, size: number, times: number): Promise<void> {
  const { stream } = await dialWs(port);
  stream.on('error', ignore);
  await pipeline(Array(times).fill(Buffer.alloc(size)), stream.resume(), { end: false }).catch(ignore);
}

/** Sends `flood` to each client, and leaves closing to the client. Returns the port. */
export function serveFlood(flood: Flood): Promise<number> {
  return listen((socket) => {
    socket.on('error', ignore);
    if (!flood.neverReads) socket.resume();
    pipeline(blocks(flood), socket, { end: false }).catch(ignore);
  });
}
