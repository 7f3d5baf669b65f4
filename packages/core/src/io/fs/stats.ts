import type { FileStatus } from '../../runtime/index.js';
import type { Steps } from './task.js';

/** The metadata of a file. Its members mean what they do in Node. */
export interface Stats {
  /** The size in bytes. */
  size: number;
  /** The permissions, together with the POSIX bits for the type of the file. */
  mode: number;
  /** The numeric id of the owner. */
  uid: number;
  /** The numeric id of the group. */
  gid: number;
  /** The time of the last access, in ms since the Unix epoch. */
  atimeMs: number;
  /** The time of the last change to the content, in ms since the Unix epoch. */
  mtimeMs: number;
  /** Returns whether this is a regular file. */
  isFile(): boolean;
  /** Returns whether this is a folder. */
  isDirectory(): boolean;
  /** Returns whether this is a symbolic link. Only `lstat` reports one, because `stat` follows links. */
  isSymbolicLink(): boolean;
}

const S_IFMT = 0o170000;
const S_IFREG = 0o100000;
const S_IFDIR = 0o040000;
const S_IFLNK = 0o120000;

class FileStats implements Stats {
  size: number;
  mode: number;
  uid: number;
  gid: number;
  atimeMs: number;
  mtimeMs: number;

  constructor(status: FileStatus) {
    this.size = status.size;
    this.mode = status.mode;
    this.uid = status.uid;
    this.gid = status.gid;
    this.atimeMs = status.atimeMs;
    this.mtimeMs = status.mtimeMs;
  }

  isFile(): boolean {
    return (this.mode & S_IFMT) === S_IFREG;
  }

  isDirectory(): boolean {
    return (this.mode & S_IFMT) === S_IFDIR;
  }

  isSymbolicLink(): boolean {
    return (this.mode & S_IFMT) === S_IFLNK;
  }
}

/** Converts the result of a `stat`, `lstat` or `fstat` call. */
export function* toStats(steps: Steps<FileStatus>): Steps<Stats> {
  return new FileStats(yield* steps);
}
