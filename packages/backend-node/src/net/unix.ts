import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import {
  AnyEventError,
  type Cancel,
  type Listener,
  type Loop,
  type Reply,
  type UnixAddress,
  type UnixHooks,
} from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { SocketStream } from '../streams/socket-stream.js';
import { mapReply } from './reply.js';
import { SocketFile } from './socket-file.js';
import { connectSocket, listenSocket } from './sockets.js';

const IS_WINDOWS = process.platform === 'win32';
/** The size of `sun_path` without its NUL. Windows uses named pipes instead, which have their own limit. */
const MAX_PATH = IS_WINDOWS ? 256 : process.platform === 'linux' ? 107 : 103;
/** The suffix that the temporary path adds to a socket's path. */
const TEMP_SUFFIX = '.XXXXXX/s';

/** Starts a server on a path. */
type Bind = (path: string, reply: Reply<Server>) => Cancel;
type Close = () => void;

export function unixHooks(loop: Loop): UnixHooks {
  const listen: UnixHooks['listen'] = ({ path, backlog, mode }, accept, reply) => {
    const onSocket = (socket: Socket): void => accept(new SocketStream(loop, socket, { local: path, remote: '' }));
    const bind: Bind = (at, bound) => listenSocket({ path: at, backlog }, onSocket, bound);
    return listenOnPath(path, mode, bind, reply);
  };
  listen.honours = HONOURS.unixListen;
  return {
    connect({ path }, reply): Cancel {
      return connectSocket(
        { path: systemPath(path) },
        mapReply(reply, (socket) => new SocketStream(loop, socket, { local: '', remote: path })),
      );
    },
    listen,
  };
}

/** Calls `bind` to listen on `path`, which may hold a stale socket. Closing the listener removes its file. */
export function listenOnPath(
  path: string,
  mode: number | undefined,
  bind: Bind,
  reply: Reply<Listener<UnixAddress>>,
): Cancel {
  const listening = mapReply(reply, (close: Close) => ({ address: { path }, close }));
  const usable = systemPath(path);
  if (IS_WINDOWS) return bindInPlace(bind, usable, undefined, listening);
  const file = new SocketFile(path);
  return removeStaleAndBind(file, usable, reply, () =>
    canUseTempPath(file) ? bindAndPublish(bind, file, mode, listening) : bindInPlace(bind, usable, mode, listening),
  );
}

const fits = (path: string): boolean => Buffer.byteLength(path) <= MAX_PATH;

/** Whether the socket can be bound at a temporary path first. Node's permission model may forbid creating one. */
function canUseTempPath({ location }: SocketFile): boolean {
  if (process.permission?.has('fs.write', location + TEMP_SUFFIX) === false) return false;
  return fits(location + TEMP_SUFFIX) || existsSync('/proc/self/fd');
}

/** Node would silently truncate a long path, and treat a path of digits as a port. */
function systemPath(path: string): string {
  const usable = Number.isNaN(Number(path)) ? path : `./${path}`;
  if (fits(usable)) return usable;
  const size = Buffer.byteLength(usable);
  throw new AnyEventError('ENAMETOOLONG', `a socket's path may have ${MAX_PATH} bytes, and ${path} has ${size}`);
}

/** Removes the file if it is a socket that refuses connections, and then calls `bind`. */
function removeStaleAndBind(file: SocketFile, path: string, reply: Reply<never>, bind: () => Cancel): Cancel {
  const found = file.existingSocketId();
  if (!found) return bind();
  const probed = (stale: boolean): void => {
    try {
      // Another server may have taken the path during the probe.
      if (stale && file.existingSocketId() === found) rmSync(file.location, { force: true });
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

/** Binds in a private folder, and then links the socket to its real path. socket-file.ts explains why. */
function bindAndPublish(bind: Bind, file: SocketFile, mode: number | undefined, reply: Reply<Close>): Cancel {
  const folder = file.createPrivateFolder();
  const { tempPath, release } = tempPathIn(folder);
  const cleanUp = (): void => {
    release();
    rmSync(folder, { recursive: true, force: true });
  };
  const failed = (error: unknown): void => {
    cleanUp();
    reply.reject(error);
  };
  const cancel = bind(tempPath, {
    resolve(server): void {
      try {
        file.publish(tempPath, mode);
      } catch (error) {
        server.close();
        failed(error);
        return;
      }
      cleanUp();
      reply.resolve(() => {
        file.remove();
        server.close();
      });
    },
    reject: failed,
  });
  return () => {
    cancel?.();
    cleanUp();
  };
}

/** Returns a path in `folder` that is short enough to bind. It may go through a descriptor, open until `release`. */
function tempPathIn(folder: string): { tempPath: string; release: () => void } {
  if (fits(`${folder}/s`)) return { tempPath: `${folder}/s`, release: () => {} };
  const open = [openSync(folder, 'r')];
  // libuv unlinks this path on close. The descriptor may have been reused by then, so the file name must be unique.
  const tempPath = `/proc/self/fd/${open[0]}/${crypto.randomUUID()}`;
  return { tempPath, release: () => open.splice(0).forEach(closeSync) };
}

/** Binds at the real path. This is for Windows, whose pipes are not files, and for when no temporary path fits. */
function bindInPlace(bind: Bind, path: string, mode: number | undefined, reply: Reply<Close>): Cancel {
  if (mode !== undefined) {
    const needs = `permission to write beside ${path}, and an absolute path of ${MAX_PATH - TEMP_SUFFIX.length} bytes at most`;
    throw new AnyEventError('ENOTSUP', `the option 'mode' needs ${needs}`);
  }
  return bind(
    path,
    mapReply(reply, (server: Server) => () => void server.close()),
  );
}
