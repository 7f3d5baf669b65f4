import type { FileStatus } from '../../runtime/index.js';

/** The metadata of a file. Its members mean what they do in Node. */
export interface Stats {
  size: number;
  mode: number;
  uid: number;
  gid: number;
  atimeMs: number;
  mtimeMs: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

const S_IFMT = 0o170000;
const S_IFREG = 0o100000;
const S_IFDIR = 0o040000;
const S_IFLNK = 0o120000;

export class FileStats implements Stats {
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
