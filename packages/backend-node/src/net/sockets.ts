// What TCP and Unix sockets have in common.
import { connect, createServer, type ListenOptions, type NetConnectOpts, type Server, type Socket } from 'node:net';
import { type Cancel, log, type Reply } from '@anyevent/core/backend';
import { readIntoSharedMemory } from '../streams/socket-stream.js';

export function connectSocket(options: NetConnectOpts, reply: Reply<Socket>): Cancel {
  const socket: Socket = connect({ ...options, allowHalfOpen: true, ...readIntoSharedMemory(() => socket) });
  const failed = (error: Error): void => reply.reject(error);
  socket.on('error', failed).once('connect', () => {
    socket.off('error', failed);
    reply.resolve(socket);
  });
  socket.unref();
  return () => socket.destroy();
}

export function listenSocket(options: ListenOptions, accept: (socket: Socket) => void, reply: Reply<Server>): Cancel {
  return bindServer(createServer({ allowHalfOpen: true }, accept), options, reply);
}

export function bindServer(server: Server, options: ListenOptions, reply: Reply<Server>): Cancel {
  server.on('error', (error) => {
    // Out of descriptors, libuv turns the waiting connections away, so the listener neither spins nor ends.
    if (server.listening) log.warn(`a connection could not be accepted: ${error.message}`);
    else reply.reject(error);
  });
  // Without `exclusive`, a cluster's workers would be handed one shared socket, also for port 0.
  server.listen({ ...options, exclusive: true }, () => reply.resolve(server)).unref();
  return () => server.close();
}
