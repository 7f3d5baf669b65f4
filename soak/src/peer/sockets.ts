import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createWebSocketStream, WebSocket } from 'ws';

export const LOOPBACK = '127.0.0.1';

/** A connection, and the way to cut it off without a goodbye. */
export interface Link {
  stream: Duplex;
  cut(): void;
}

export async function dialTcp(port: number): Promise<Link> {
  const stream = connect({ host: LOOPBACK, port, noDelay: true });
  await once(stream, 'connect');
  return { stream, cut: () => stream.resetAndDestroy() };
}

export async function dialWs(port: number): Promise<Link> {
  const socket = new WebSocket(`ws://${LOOPBACK}:${port}`);
  await once(socket, 'open');
  const stream = createWebSocketStream(socket);
  return { stream, cut: () => stream.destroy() };
}

/** Returns the port. */
export async function listen(onConnection: (socket: Socket) => unknown): Promise<number> {
  const server = createServer({ noDelay: true }, onConnection).listen(0, LOOPBACK);
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}
