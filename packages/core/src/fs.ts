/**
 * Files, with the names, arguments and error codes of `node:fs/promises`. The backend must have the `file` capability.
 * docs/guides/files.md has the rules.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

export type { Path } from './io/fs/arguments.js';
export { type FileHandle, open } from './io/fs/file-handle.js';
export {
  chmod,
  chown,
  link,
  lstat,
  mkdir,
  readdir,
  readlink,
  rename,
  rm,
  stat,
  symlink,
  utimes,
} from './io/fs/paths.js';
export { readFile } from './io/fs/read-file.js';
export type { Stats } from './io/fs/stats.js';
export { appendFile, type WriteOptions, writeFile } from './io/fs/write-file.js';
