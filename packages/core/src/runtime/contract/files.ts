import type { Bytes } from '../base/bytes.js';
import type { Reply } from './reply.js';

/** A backend's reference to an open file. Core only passes it back, as the first argument of a call. */
export type FileDescriptor = number | object;

/** The result of `stat`, as plain data. `mode` includes the POSIX bits for the type of the file. */
export interface FileStatus {
  /** The size in bytes. */
  size: number;
  /** The permissions and the type of the file. */
  mode: number;
  /** The numeric id of the owner. */
  uid: number;
  /** The numeric id of the group. */
  gid: number;
  /** The time of the last access, in ms since the Unix epoch. */
  atimeMs: number;
  /** The time of the last change to the content, in ms since the Unix epoch. */
  mtimeMs: number;
}

/**
 * The calls that core makes. Except for `read` and `write`, each has the name and the arguments of a function of
 * node:fs. A `position` of null means the file's own position, which the call then advances.
 */
export interface FileCalls {
  /** Opens a file with Node's `flags`, such as 'r' or 'wx'. `mode` applies if the call creates the file. */
  open(path: string, flags: string, mode: number): FileDescriptor;
  /** Closes an open file. */
  close(file: FileDescriptor): void;
  /** Returns at most `length` bytes, which core may keep. It returns none only at the end of the file. */
  read(file: FileDescriptor, length: number, position: number | null): Bytes;
  /** Writes at least one byte, and returns how many. */
  write(file: FileDescriptor, bytes: Uint8Array, position: number | null): number;
  /** Returns the metadata of an open file. */
  fstat(file: FileDescriptor): FileStatus;
  /** Waits until the disk has what was written to an open file. */
  fsync(file: FileDescriptor): void;
  /** Sets the length of an open file. */
  ftruncate(file: FileDescriptor, length: number): void;
  /** Sets the permissions of an open file. */
  fchmod(file: FileDescriptor, mode: number): void;
  /** Sets the owner and the group of an open file. */
  fchown(file: FileDescriptor, uid: number, gid: number): void;
  /** Returns a file's metadata, and follows symbolic links. */
  stat(path: string): FileStatus;
  /** Returns a file's metadata, or that of the symbolic link itself. */
  lstat(path: string): FileStatus;
  /** Returns the names in a folder, in any order. */
  readdir(path: string): string[];
  /** Creates a folder. */
  mkdir(
    path: string,
    options: {
      /** Also creates missing parents, and accepts a folder that exists. */
      recursive: boolean;
      /** The permissions, before the umask is applied. */
      mode: number;
    },
  ): void;
  /** Removes a file or a folder. */
  rm(
    path: string,
    options: {
      /** Allows a folder, and removes its content too. */
      recursive: boolean;
      /** Accepts a path that does not exist. */
      force: boolean;
    },
  ): void;
  /** Removes one name of a file. */
  unlink(path: string): void;
  /** Renames a file or a folder, and replaces a file at `to`. */
  rename(from: string, to: string): void;
  /** Creates `path` as a hard link to `existing`. */
  link(existing: string, path: string): void;
  /** Creates `path` as a symbolic link to `target`. */
  symlink(target: string, path: string): void;
  /** Returns the target of a symbolic link. */
  readlink(path: string): string;
  /** Sets a file's permissions. */
  chmod(path: string, mode: number): void;
  /** Sets a file's owner and group. */
  chown(path: string, uid: number, gid: number): void;
  /** Sets a file's access and modification times. */
  utimes(path: string, atime: Date, mtime: Date): void;
}

/** One call, as plain data. */
export type FileCall = {
  [Name in keyof FileCalls]: {
    /** The member of `FileCalls` to call. */
    name: Name;
    /** The arguments of the call. */
    args: Parameters<FileCalls[Name]>;
  };
}[keyof FileCalls];

/** The `file` capability. */
export interface FileHooks {
  /**
   * Makes a path absolute, without normalising it. A relative path starts at `folder`, or else at the working
   * directory. An empty path stays empty. Throws a TypeError for a URL that names no local file.
   */
  resolve(path: string | URL, folder?: string): string;
  /**
   * Makes one call without blocking the loop. The result is the one that `FileCalls` gives. An error has the system's
   * `code`, and a message that states only the cause, because core adds the path. An unknown call is ENOTSUP.
   */
  call(call: FileCall, reply: Reply<unknown>): void;
}
