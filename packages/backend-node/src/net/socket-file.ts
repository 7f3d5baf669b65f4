// The file of a Unix listener. On close, libuv removes whatever file then has the bound name, which may be a newer
// server's socket. So a listener binds a unique temporary name, and then links the socket to its real path.
import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  mkdtempSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { AnyEventError, log, toAnyEventError } from '@anyevent/core/backend';

/** The location of a socket file. It stays valid if the process changes its working directory. */
export class SocketFile {
  readonly location: string;
  private readonly path: string;
  private inode: string | undefined;

  constructor(path: string) {
    this.path = path;
    // libuv would report a missing directory as EACCES.
    if (!existsSync(dirname(path))) throw this.failure('ENOENT', 'no such directory');
    if (path.endsWith('/')) throw this.failure(existsSync(path) ? 'EADDRINUSE' : 'ENOENT', "it is a directory's path");
    this.location = `${absolute(dirname(path))}/${basename(path)}`;
  }

  /** Returns an id for the socket now at this path, or undefined if there is none. Throws for other file types. */
  existingSocketId(): string | undefined {
    const stats = lstatSync(this.location, { bigint: true, throwIfNoEntry: false });
    if (stats && !stats.isSocket()) throw this.failure('EADDRINUSE', 'it exists, and is not a socket');
    return stats && `${stats.ino} ${stats.ctimeNs}`;
  }

  /** Creates a sibling folder that only this user can enter, so that nobody can connect before `mode` is set. */
  createPrivateFolder(): string {
    try {
      const folder = mkdtempSync(`${this.location}.`);
      const { mode } = statSync(folder);
      // A umask that is meant for sockets, such as 0o177, makes a folder that cannot be entered.
      if (~mode & 0o700) chmodSync(folder, mode | 0o700);
      return folder;
    } catch (cause) {
      const { code, message } = toAnyEventError(cause);
      throw this.failure(code, message, cause);
    }
  }

  /** Links the socket bound at `tempPath` to its real path. Throws if a file already exists there. */
  publish(tempPath: string, mode: number | undefined): void {
    if (mode !== undefined) chmodSync(tempPath, mode);
    this.inode = inodeOf(tempPath);
    try {
      linkSync(tempPath, this.location);
    } catch (cause) {
      if (inodeOf(this.location)) throw this.failure('EADDRINUSE', 'the address is in use', cause);
      renameSync(tempPath, this.location); // A file system without hard links.
    }
  }

  /** Removes the file if it is still ours. Call this before closing the socket, while its inode cannot be reused. */
  remove(): void {
    try {
      if (inodeOf(this.location) === this.inode) rmSync(this.location, { force: true });
    } catch (error) {
      log.info(`${this.path} could not be removed: ${(error as Error).message}`);
    }
  }

  private failure(code: string, reason: string, cause?: unknown): AnyEventError {
    return new AnyEventError(code, `cannot listen on ${this.path}: ${reason}`, { cause });
  }
}

/** Returns the absolute path of `folder`, or `folder` itself if the process cannot access the parent directories. */
function absolute(folder: string): string {
  try {
    const real = realpathSync.native(folder);
    statSync(real);
    return real;
  } catch {
    return folder;
  }
}

function inodeOf(path: string): string | undefined {
  const stats = lstatSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}
