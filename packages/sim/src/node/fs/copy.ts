// The parts of `fs.cp` that Node 22 and later have in C++.
import fs from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { type Path, textOf } from './raw-paths.js';

const { chmodSync, copyFileSync, cpSync, lstatSync, mkdirSync, statSync, unlinkSync, utimesSync } = fs;
const { cp } = fs.promises;

type TreeArguments = [
  from: Path,
  to: Path,
  force: boolean,
  dereference: boolean,
  errorOnExist: boolean,
  verbatimSymlinks: boolean,
  preserveTimestamps: boolean,
  mode?: number,
];

function refuse(code: string, message: string): never {
  throw Object.assign(new Error(message), { code });
}

/** Checks that a copy is possible, and makes the missing parents of its destination. */
export function prepareCopy(fromPath: Path, toPath: Path, dereference: boolean, recursive: boolean): void {
  const [from, to] = [textOf(fromPath), textOf(toPath)];
  const inspect = dereference ? statSync : lstatSync;
  const source = inspect(from);
  const target = inspect(to, { throwIfNoEntry: false });
  const isFolder = source.isDirectory();
  if (target?.dev === source.dev && target.ino === source.ino) {
    refuse('ERR_FS_CP_EINVAL', `src and dest cannot be the same ${to}`);
  }
  if (target && isFolder && !target.isDirectory()) {
    refuse('ERR_FS_CP_DIR_TO_NON_DIR', `Cannot overwrite non-directory ${to} with directory ${from}`);
  }
  if (target?.isDirectory() && !isFolder) {
    refuse('ERR_FS_CP_NON_DIR_TO_DIR', `Cannot overwrite directory ${to} with non-directory ${from}`);
  }
  if (isFolder && resolve(to).startsWith(resolve(from) + sep)) {
    refuse('ERR_FS_CP_EINVAL', `Cannot copy ${from}${sep} to a subdirectory of self ${to}`);
  }
  if (isFolder && !recursive) {
    refuse('ERR_FS_EISDIR', `Recursive option not enabled, cannot copy a directory: ${from}${sep}`);
  }
  if (source.isSocket()) refuse('ERR_FS_CP_SOCKET', `Cannot copy a socket file: ${to}`);
  if (source.isFIFO()) refuse('ERR_FS_CP_FIFO_PIPE', `Cannot copy a FIFO pipe: ${to}`);
  mkdirSync(dirname(to), { recursive: true });
}

export function replaceFile(from: string, to: string, mode: number, preserveTimestamps: boolean): void {
  const source = statSync(from);
  unlinkSync(to);
  copyFileSync(from, to, mode);
  if (preserveTimestamps) utimesSync(to, source.atime, source.mtime);
  chmodSync(to, source.mode);
}

/** With a filter, Node walks the tree in JavaScript, one call at a time. */
function optionsOf(args: TreeArguments): fs.CopySyncOptions {
  const [, , force, dereference, errorOnExist, verbatimSymlinks, preserveTimestamps, mode = 0] = args;
  const filter = (): boolean => true;
  return { recursive: true, filter, force, dereference, errorOnExist, verbatimSymlinks, preserveTimestamps, mode };
}

export function copyTreeSync(...args: TreeArguments): void {
  cpSync(textOf(args[0]), textOf(args[1]), optionsOf(args));
}

export function copyTree(...args: TreeArguments): Promise<void> {
  return cp(textOf(args[0]), textOf(args[1]), optionsOf(args));
}
