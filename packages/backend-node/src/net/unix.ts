import { existsSync, lstatSync, rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { dirname } from 'node:path';
import { AnyEventError, type Cancel, type Loop, type Reply, type UnixHooks } from '@anyevent/core/backend';
import { SocketStream } from '../streams/socket-stream.js';
import { mapReply } from './reply.js';
import { connectSocket, listenSocket } from './sockets.js';

/** The size of `sun_path`, less its NUL. Windows has named pipes in their place. */
const MAX_PATH = process.platform === 'win32' ? 256 : process.platform === 'linux' ? 107 : 103;

export function unixHooks(loop: Loop): UnixHooks {
  return {
    connect({ path }, reply): Cancel {
      return connectSocket(
        { path: systemPath(path) },
        mapReply(reply, (socket) => new SocketStream(loop, socket, { local: '', remote: path })),
      );
    },

    listen({ path, backlog }, accept, reply): Cancel {
      const options = { path: systemPath(path), backlog };
      const bound = mapReply(reply, (server: Server) => ({ address: { path }, close: () => server.close() }));
      const onSocket = (socket: Socket): void => accept(new SocketStream(loop, socket, { local: path, remote: '' }));
      return afterClearing(options.path, reply, () => listenSocket(options, onSocket, bound));
    },
  };
}

/** Node would cut a long path short without a word, and take one of digits for a port. */
function systemPath(path: string): string {
  const usable = Number.isNaN(Number(path)) ? path : `./${path}`;
  const size = Buffer.byteLength(usable);
  if (size <= MAX_PATH) return usable;
  throw new AnyEventError('ENAMETOOLONG', `a socket's path may have ${MAX_PATH} bytes, and ${path} has ${size}`);
}

/** Calls `bind`, having removed the file at `path` if it is a socket that refuses connections. */
function afterClearing(path: string, reply: Reply<never>, bind: () => Cancel): Cancel {
  const found = process.platform === 'win32' ? undefined : inspect(path);
  if (!found) return bind();
  const probed = (stale: boolean): void => {
    try {
      // Another server may have taken the path while the probe was out.
      if (stale && inspect(path) === found) rmSync(path, { force: true });
      cancel = bind();
    } catch (error) {
      reply.reject(error);
    }
  };
  let cancel = connectSocket(
    { path },
    {
      resolve(socket): void {
        socket.destroy();
        probed(false);
      },
      reject: (error) => probed((error as NodeJS.ErrnoException).code === 'ECONNREFUSED'),
    },
  );
  return () => cancel?.();
}

/** What tells the socket file at `path` from a later one, or undefined if the path is free. Throws if it is unusable. */
function inspect(path: string): string | undefined {
  const stats = lstatSync(path, { bigint: true, throwIfNoEntry: false });
  if (stats?.isSocket()) return `${stats.ino} ${stats.ctimeNs}`;
  if (stats) throw new AnyEventError('EADDRINUSE', `cannot listen on ${path}: it exists, and is not a socket`);
  // libuv would report this as EACCES.
  if (!existsSync(dirname(path))) throw new AnyEventError('ENOENT', `cannot listen on ${path}: no such directory`);
  return undefined;
}
