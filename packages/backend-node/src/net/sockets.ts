// Code that TCP and Unix sockets share.
import { fstatSync } from 'node:fs';
import type { ListenOptions, NetConnectOpts, Server, Socket } from 'node:net';
import { AnyEventError, type Cancel, log, type Reply } from '@anyevent/core/backend';
import { nodeNet } from '../host/builtins.js';
import { readIntoSharedMemory } from '../streams/socket-stream.js';
import { clusterWorker } from '../system/cluster.js';

/** Node's listen options, plus `shared` for a port that several processes serve. */
type BindOptions = ListenOptions & { fd?: number | undefined; shared?: boolean | undefined };

export function connectSocket(options: NetConnectOpts, reply: Reply<Socket>): Cancel {
  const socket: Socket = nodeNet().connect({ ...options, allowHalfOpen: true, ...readIntoSharedMemory(() => socket) });
  const failed = (error: Error): void => reply.reject(error);
  socket.on('error', failed).once('connect', () => {
    socket.off('error', failed);
    reply.resolve(socket);
  });
  socket.unref();
  return () => socket.destroy();
}

export function listenSocket(options: BindOptions, accept: (socket: Socket) => void, reply: Reply<Server>): Cancel {
  return bindServer(nodeNet().createServer({ allowHalfOpen: true }, accept), options, reply);
}

export function bindServer(server: Server, { shared, ...options }: BindOptions, reply: Reply<Server>): Cancel {
  if (options.fd !== undefined) checkInherited(options.fd);
  // Without `exclusive`, a cluster's workers would be handed one shared socket, also for port 0.
  const sharing = shared ? sharingOptions() : { exclusive: true };
  server.on('error', (error) => {
    // When descriptors run out, libuv closes the pending connections, so the listener neither spins nor ends.
    if (server.listening) log.warn(`a connection could not be accepted: ${error.message}`);
    else reply.reject(error);
  });
  const listening = (): void => {
    if (shared || options.fd !== undefined) watchForDisconnect(server, reply);
    reply.resolve(server);
  };
  server.once('listening', listening);
  // For a descriptor, Node reads the backlog only from the second argument.
  if (options.fd === undefined) server.listen({ ...options, ...sharing });
  else server.listen({ fd: options.fd }, options.backlog);
  server.unref();
  return () => server.close();
}

/** Node reports EINVAL for most invalid descriptors, and closes a pipe that it was given by mistake. */
function checkInherited(fd: number): void {
  // In a worker, Node listens on the primary's descriptor of that number.
  if (clusterWorker()) return;
  try {
    if (fstatSync(fd).isSocket()) return;
  } catch (cause) {
    throw new AnyEventError('EBADF', `cannot listen on descriptor ${fd}: it is not open`, { cause });
  }
  throw new AnyEventError('ENOTSOCK', `cannot listen on descriptor ${fd}: it is not a socket`);
}

/** A cluster's primary binds for its workers. Any other process needs SO_REUSEPORT, which an older Node would ignore. */
function sharingOptions(): { exclusive: boolean; reusePort?: boolean } {
  if (clusterWorker()) return { exclusive: false };
  if (hasReusePort()) return { exclusive: true, reusePort: true };
  throw new AnyEventError(
    'ENOTSUP',
    `the option 'shared' needs Node 22.12 or later, or else a worker of node:cluster on the node or uws backend`,
  );
}

/** Whether this version of Node has the `reusePort` option. */
export function hasReusePort(): boolean {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);
  return major > 23 || (major === 23 && minor >= 1) || (major === 22 && minor >= 12);
}

/** When a worker is disconnected, its cluster closes the servers that it shares, and expects the process to end. */
function watchForDisconnect(server: Server, reply: Reply<Server>): void {
  const worker = clusterWorker();
  server.once('close', () => {
    if (worker?.exitedAfterDisconnect) reply.reject(new AnyEventError('ECANCELED', 'the worker has left its cluster'));
  });
}
