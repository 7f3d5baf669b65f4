// The file of a Unix listener. On closing, libuv removes whatever then has the name that was bound, which may be a
// successor's socket. So a listener binds a name that nobody else uses, and the socket is then linked to its real path.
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

/** The place where a socket file is to be. It stays the same if the process changes its directory. */
export class SocketFile {
  readonly location: string;
  private readonly path: string;
  private inode: string | undefined;

  constructor(path: string) {
    this.path = path;
    // libuv would report this as EACCES.
    if (!existsSync(dirname(path))) throw this.failure('ENOENT', 'no such directory');
    if (path.endsWith('/')) throw this.failure(existsSync(path) ? 'EADDRINUSE' : 'ENOENT', "it is a directory's path");
    this.location = `${absolute(dirname(path))}/${basename(path)}`;
  }

  /** What tells the socket that is there now from a later one, or undefined if there is no file. Throws for other files. */
  occupant(): string | undefined {
    const stats = lstatSync(this.location, { bigint: true, throwIfNoEntry: false });
    if (stats && !stats.isSocket()) throw this.failure('EADDRINUSE', 'it exists, and is not a socket');
    return stats && `${stats.ino} ${stats.ctimeNs}`;
  }

  /** Makes a folder beside the place, which only this user can enter: nobody can connect before `mode` is set. */
  privateFolder(): string {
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

  /** Gives the socket that is bound at `draft` its real name, unless a file has that name. */
  publish(draft: string, mode: number | undefined): void {
    if (mode !== undefined) chmodSync(draft, mode);
    this.inode = inodeOf(draft);
    try {
      linkSync(draft, this.location);
    } catch (cause) {
      if (inodeOf(this.location)) throw this.failure('EADDRINUSE', 'the address is in use', cause);
      renameSync(draft, this.location); // A file system without hard links.
    }
  }

  /** Call it while the socket is open, because until it closes no other file can get its inode. */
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

/** A process may be able to use its current directory, and not the ones above it. Then the name has to stay relative. */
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
