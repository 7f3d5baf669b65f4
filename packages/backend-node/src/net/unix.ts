import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { AnyEventError, type Cancel, type Loop, type Reply, type UnixHooks } from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { SocketStream } from '../streams/socket-stream.js';
import { mapReply } from './reply.js';
import { SocketFile } from './socket-file.js';
import { connectSocket, listenSocket } from './sockets.js';

const IS_WINDOWS = process.platform === 'win32';
/** The size of `sun_path`, less its NUL. Windows has named pipes in their place. */
const MAX_PATH = IS_WINDOWS ? 256 : process.platform === 'linux' ? 107 : 103;
/** What the name that is bound first adds to a socket's path. */
const DRAFT_SUFFIX = '.XXXXXX/s';

/** Starts a server on a path. */
type Bind = (path: string, reply: Reply<Server>) => Cancel;
type Close = () => void;

export function unixHooks(loop: Loop): UnixHooks {
  const listen: UnixHooks['listen'] = ({ path, backlog, mode }, accept, reply) => {
    const onSocket = (socket: Socket): void => accept(new SocketStream(loop, socket, { local: path, remote: '' }));
    const bind: Bind = (at, bound) => listenSocket({ path: at, backlog }, onSocket, bound);
    const listening = mapReply(reply, (close: Close) => ({ address: { path }, close }));
    const usable = systemPath(path);
    if (IS_WINDOWS) return bindInPlace(bind, usable, undefined, listening);
    const file = new SocketFile(path);
    return afterClearing(file, usable, reply, () =>
      canDraft(file) ? bindAndPublish(bind, file, mode, listening) : bindInPlace(bind, usable, mode, listening),
    );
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

const fits = (path: string): boolean => Buffer.byteLength(path) <= MAX_PATH;

/** Whether the socket can be bound under another name first. Node's permission model may forbid making one. */
function canDraft({ location }: SocketFile): boolean {
  if (process.permission?.has('fs.write', location + DRAFT_SUFFIX) === false) return false;
  return fits(location + DRAFT_SUFFIX) || existsSync('/proc/self/fd');
}

/** Node would cut a long path short without a word, and take one of digits for a port. */
function systemPath(path: string): string {
  const usable = Number.isNaN(Number(path)) ? path : `./${path}`;
  if (fits(usable)) return usable;
  const size = Buffer.byteLength(usable);
  throw new AnyEventError('ENAMETOOLONG', `a socket's path may have ${MAX_PATH} bytes, and ${path} has ${size}`);
}

/** Calls `bind`, having removed the file if it is a socket that refuses connections. */
function afterClearing(file: SocketFile, path: string, reply: Reply<never>, bind: () => Cancel): Cancel {
  const found = file.occupant();
  if (!found) return bind();
  const probed = (stale: boolean): void => {
    try {
      // Another server may have taken the path while the probe was out.
      if (stale && file.occupant() === found) rmSync(file.location, { force: true });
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

/** Binds in a private folder, and then links the socket to its place. socket-file.ts says why. */
function bindAndPublish(bind: Bind, file: SocketFile, mode: number | undefined, reply: Reply<Close>): Cancel {
  const folder = file.privateFolder();
  const { draft, release } = nameInside(folder);
  const tidy = (): void => {
    release();
    rmSync(folder, { recursive: true, force: true });
  };
  const failed = (error: unknown): void => {
    tidy();
    reply.reject(error);
  };
  const cancel = bind(draft, {
    resolve(server): void {
      try {
        file.publish(draft, mode);
      } catch (error) {
        server.close();
        failed(error);
        return;
      }
      tidy();
      reply.resolve(() => {
        file.remove();
        server.close();
      });
    },
    reject: failed,
  });
  return () => {
    cancel?.();
    tidy();
  };
}

/** A name in `folder` that is short enough to bind. In a deep folder it leads through a descriptor, until `release`. */
function nameInside(folder: string): { draft: string; release: () => void } {
  if (fits(`${folder}/s`)) return { draft: `${folder}/s`, release: () => {} };
  const open = [openSync(folder, 'r')];
  // libuv removes this name when the server closes. By then the number means another file, so the rest must be unique.
  const draft = `/proc/self/fd/${open[0]}/${crypto.randomUUID()}`;
  return { draft, release: () => open.splice(0).forEach(closeSync) };
}

/** For Windows, whose pipes are no files, and where no draft can be made. */
function bindInPlace(bind: Bind, path: string, mode: number | undefined, reply: Reply<Close>): Cancel {
  if (mode !== undefined) {
    const needs = `permission to write beside ${path}, and an absolute path of ${MAX_PATH - DRAFT_SUFFIX.length} bytes at most`;
    throw new AnyEventError('ENOTSUP', `the option 'mode' needs ${needs}`);
  }
  return bind(
    path,
    mapReply(reply, (server: Server) => () => void server.close()),
  );
}
