import type { Bytes } from '../base/bytes.js';
import type { Reply } from './reply.js';

/** A backend's reference to an open file. Core only passes it back, as the first argument of a call. */
export type FileDescriptor = number | object;

/** The result of `stat`, as plain data. `mode` includes the POSIX bits for the type of the file. */
export interface FileStatus {
  size: number;
  mode: number;
  uid: number;
  gid: number;
  atimeMs: number;
  mtimeMs: number;
}

/**
 * The calls that core makes. Except for `read` and `write`, each has the name and the arguments of a function of
 * node:fs. A `position` of null means the file's own position, which the call then advances.
 */
export interface FileCalls {
  open(path: string, flags: string, mode: number): FileDescriptor;
  close(file: FileDescriptor): void;
  /** Returns at most `length` bytes, which core may keep. It returns none only at the end of the file. */
  read(file: FileDescriptor, length: number, position: number | null): Bytes;
  /** Writes at least one byte, and returns how many. */
  write(file: FileDescriptor, bytes: Uint8Array, position: number | null): number;
  fstat(file: FileDescriptor): FileStatus;
  fsync(file: FileDescriptor): void;
  ftruncate(file: FileDescriptor, length: number): void;
  fchmod(file: FileDescriptor, mode: number): void;
  fchown(file: FileDescriptor, uid: number, gid: number): void;
  stat(path: string): FileStatus;
  lstat(path: string): FileStatus;
  readdir(path: string): string[];
  mkdir(path: string, options: { recursive: boolean; mode: number }): void;
  rm(path: string, options: { recursive: boolean; force: boolean }): void;
  unlink(path: string): void;
  rename(from: string, to: string): void;
  link(existing: string, path: string): void;
  symlink(target: string, path: string): void;
  readlink(path: string): string;
  chmod(path: string, mode: number): void;
  chown(path: string, uid: number, gid: number): void;
  utimes(path: string, atime: Date, mtime: Date): void;
}

/** One call, as plain data. */
export type FileCall = {
  [Name in keyof FileCalls]: { name: Name; args: Parameters<FileCalls[Name]> };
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
