import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createWebSocketStream, WebSocket } from 'ws';

export const LOOPBACK = '127.0.0.1';

/** A connection, and a function that aborts it. */
export interface PeerConnection {
  stream: Duplex;
  abort(): void;
}

export async function dialTcp(port: number): Promise<PeerConnection> {
  const stream = connect({ host: LOOPBACK, port, noDelay: true });
  await once(stream, 'connect');
  return { stream, abort: () => stream.resetAndDestroy() };
}

export async function dialWs(port: number): Promise<PeerConnection> {
  const socket = new WebSocket(`ws://${LOOPBACK}:${port}`);
  await once(socket, 'open');
  const stream = createWebSocketStream(socket);
  return { stream, abort: () => stream.destroy() };
}

/** Returns the port. */
export async function listen(onConnection: (socket: Socket) => unknown): Promise<number> {
  const server = createServer({ noDelay: true }, onConnection).listen(0, LOOPBACK);
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}
