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

/** These ports are below the ephemeral range, so the system never gives one to another test's socket. */
const FIRST_PORT = 20_000;
const PORT_COUNT = 5000;
let portsTried = 0;

/** Returns a listening server, or undefined if the port is in use. */
function tryListen(port) {
  const server = net.createServer().listen(port, '127.0.0.1');
  return once(server, 'listening').then(
    () => server,
    (error) => (error.code === 'EADDRINUSE' ? undefined : Promise.reject(error)),
  );
}

/** A loopback port that nothing listens on. No other caller gets it, in any process, until this process ends. */
export async function freePort() {
  while (portsTried < PORT_COUNT) {
    const port = FIRST_PORT + ((process.pid + portsTried++) % PORT_COUNT);
    // A listener on a second port is the lock between processes, because the system releases it at exit.
    const lock = (await tryListen(port - PORT_COUNT))?.unref();
    const probe = lock && (await tryListen(port));
    if (!probe) continue;
    await once(probe.close(), 'close');
    return port;
  }
  throw new Error(`none of the ${PORT_COUNT} ports from ${FIRST_PORT} is free`);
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
