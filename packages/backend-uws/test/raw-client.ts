import net from 'node:net';
import { httpServer } from '@anyevent/core';
import { expect, onTestFinished } from 'vitest';
import { eventually } from '../../../test/support/websockets.ts';

export const MIB = 1024 * 1024;
export const head = (line, ...fields) => [`${line} HTTP/1.1`, 'Host: uws.test', ...fields, '', ''].join('\r\n');

/** An `httpServer` on the current backend. `connect(text)` gives a bare client that has sent `text`. */
export async function serveRaw(options, handler) {
  const server = await httpServer(options, handler);
  const { port } = server.address;
  const sockets = [];
  const dropClients = () => {
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(dropClients);
  const connect = (text = '') => {
    const socket = net.connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    socket.input = '';
    socket.ended = new Promise((resolve) => socket.on('close', () => resolve(socket.input)));
    socket.hears = (pattern) => eventually(() => expect(socket.input).toMatch(pattern));
    socket.on('data', (bytes) => {
      socket.input += bytes.toString('latin1');
    });
    socket.write(text, 'latin1');
    sockets.push(socket);
    return socket;
  };
  const finish = () => {
    dropClients();
    return server.close();
  };
  return { server, port, connect, finish, url: `http://127.0.0.1:${port}`, wsUrl: `ws://127.0.0.1:${port}` };
}

/** Waits until `count()` has stood still for a while, and gives it. */
export async function standstill(count) {
  for (let before = -1; before !== count(); await new Promise((resolve) => setTimeout(resolve, 400))) before = count();
  return count();
}
