// Short exchanges with harness/line-server.ts, and a server of the same kind.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { inParallel } from '../harness/in-parallel.js';
import { dialTcp, dialWs, listen, type PeerConnection } from './sockets.js';

let held: PeerConnection[] = [];

async function ping({ stream }: PeerConnection): Promise<void> {
  stream.write('ping\n');
  assert.equal(String(await once(stream, 'data')), 'ping\n');
}

/** Connects `total` times. The server closes three connections in four, and the fourth is aborted. */
export function connectMany(transport: 'tcp' | 'ws', port: number, total: number): Promise<void> {
  return inParallel(total, 32, async (index) => {
    const connection = await (transport === 'tcp' ? dialTcp(port) : dialWs(port));
    if (index % 4 === 0) {
      await ping(connection);
      connection.abort();
    } else {
      connection.stream.write('bye\n');
      assert.equal(await text(connection.stream), 'bye\n');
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
    const connection = await dialTcp(port);
    connection.stream.on('error', () => {});
    held.push(connection);
  }
}

export function pingHeld(): Promise<void> {
  return ping(held[0] as PeerConnection);
}

export function releaseHeld(): void {
  for (const { stream } of held.splice(0)) stream.destroy();
}
