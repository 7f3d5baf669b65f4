import { once } from 'node:events';
import net from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { condvar, tcpConnect, tcpServer } from '@anyevent/core';
import { onTestFinished } from 'vitest';

export const text = (bytes) => Buffer.from(bytes).toString();

/** The two ends of a loopback TCP connection, on the current backend: the client's, then the server's. */
export async function tcpPair() {
  const accepted = condvar();
  const server = await tcpServer({}, (stream) => accepted.send(stream));
  const ends = [await tcpConnect(server.address), await accepted];
  server.stop();
  return ends;
}

/** Runs one of Node's own servers on loopback for the length of the current test, and returns its port. */
export async function listen(server) {
  const sockets = new Set();
  server.on('connection', (socket) => sockets.add(socket));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/** A loopback port that nothing listens on. */
export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Waits until a program that does not announce it accepts connections on a loopback port. */
export async function portOpen(port) {
  for (let tries = 0; tries < 2400; tries++) {
    const socket = net.connect(port, '127.0.0.1');
    const error = await once(socket, 'connect').then(
      () => undefined,
      (failure) => failure,
    );
    socket.destroy();
    if (!error) return;
    await delay(50);
  }
  throw new Error(`nothing listens on port ${port}`);
}
