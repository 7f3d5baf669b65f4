// Short conversations with harness/line-server.ts, and a server of the same kind.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { inParallel } from '../harness/in-parallel.js';
import { dialTcp, dialWs, type Link, listen } from './sockets.js';

let held: Link[] = [];

async function ping({ stream }: Link): Promise<void> {
  stream.write('ping\n');
  assert.equal(String(await once(stream, 'data')), 'ping\n');
}

/** Connects `total` times. The server closes three connections in four, and the fourth is cut off. */
export function visit(transport: 'tcp' | 'ws', port: number, total: number): Promise<void> {
  return inParallel(total, 32, async (index) => {
    const link = await (transport === 'tcp' ? dialTcp(port) : dialWs(port));
    if (index % 4 === 0) {
      await ping(link);
      link.cut();
    } else {
      link.stream.write('bye\n');
      assert.equal(await text(link.stream), 'bye\n');
    }
  });
}

/** Echoes the first bytes of each connection, and closes it. Returns the port. */
export function serveCycles(): Promise<number> {
  return listen((socket) => socket.on('error', () => {}).once('data', (bytes) => socket.end(bytes)));
}

/** Opens connections and keeps them. The first one is known to be served; the server may drop the others. */
export async function holdConnections(port: number, total: number): Promise<void> {
  held = [await dialTcp(port)];
  await pingHeld();
  while (held.length < total) {
    const link = await dialTcp(port);
    link.stream.on('error', () => {});
    held.push(link);
  }
}

export function pingHeld(): Promise<void> {
  return ping(held[0] as Link);
}

export function releaseHeld(): void {
  for (const { stream } of held.splice(0)) stream.destroy();
}
