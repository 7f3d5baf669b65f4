// Node does these operations in C++, with several system calls each. Here they are made of single calls to node:fs, so
// each step reaches a volume or the real disk by itself.
import fs from 'node:fs';
import { sep } from 'node:path';
import type { Disk } from '../../disk/disk.js';
import { bytesOf } from '../base/bytes.js';
import { fsBinding } from '../base/private-api.js';
import { fail, failureOf, ignoringFailure, label } from './errors.js';
import { UV_DIRENT_DIR, UV_DIRENT_LINK } from './folders.js';
import { type Operation, single } from './operation.js';
import { encode, fromRaw, type Path, toRaw } from './raw-paths.js';

// These are taken at import, so that a test's spies do not see the inner calls.
const { closeSync, fchmodSync, fstatSync, ftruncateSync, lstatSync, mkdirSync, openSync } = fs;
const { readdirSync, readFileSync, readSync, rmdirSync, statSync, unlinkSync, writeSync } = fs;
const { COPYFILE_EXCL, COPYFILE_FICLONE_FORCE, O_CREAT, O_EXCL, O_WRONLY } = fs.constants;

const COPY_CHUNK = 1024 * 1024;

const asPath = (path: Path): string | Buffer => (typeof path === 'string' ? path : Buffer.from(path));

/** Reports the failure of any step as one of `syscall` on these paths. */
export function* labelledAs<T>(syscall: string, paths: readonly Path[], operation: Operation<T>): Operation<T> {
  try {
    return yield* operation;
  } catch (error) {
    throw label(error, syscall, paths);
  }
}

/** Opens a path, uses it and closes it. A descriptor is used as it is, and stays open. */
function* withFile<T>(
  file: Path | number,
  flags: fs.OpenMode,
  mode: fs.Mode,
  use: (fd: number) => Operation<T>,
): Operation<T> {
  if (typeof file === 'number') return yield* use(file);
  const fd = openSync(asPath(file), flags, mode);
  try {
    yield;
    const result = yield* use(fd);
    yield;
    return result;
  } finally {
    closeSync(fd);
  }
}

function writeAll(fd: number, view: ArrayBufferView): void {
  const bytes = bytesOf(view);
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done);
}

export function readFile(file: Path | number, flags: fs.OpenMode): Operation<Buffer> {
  return withFile(file, flags, 0o666, (fd) => single(() => readFileSync(fd)));
}

export function writeFile(
  file: Path | number,
  flags: fs.OpenMode,
  mode: fs.Mode,
  data: ArrayBufferView,
): Operation<void> {
  return withFile(file, flags, mode, (fd) => single(() => writeAll(fd, data)));
}

/** As libuv does, this removes the destination if the copy fails after that was opened. */
export function copyFile(from: Path, to: Path, mode: number): Operation<void> {
  return withFile(from, 'r', 0, function* (source) {
    const stats = fstatSync(source);
    yield* withFile(to, O_WRONLY | O_CREAT | (mode & COPYFILE_EXCL ? O_EXCL : 0), stats.mode, function* (target) {
      const { dev, ino } = fstatSync(target);
      if (dev === stats.dev && ino === stats.ino) return;
      try {
        ftruncateSync(target);
        fchmodSync(target, stats.mode);
        if (mode & COPYFILE_FICLONE_FORCE) fail('ENOTSUP');
        const chunk = Buffer.allocUnsafe(Math.min(stats.size + 1, COPY_CHUNK));
        for (let length = readSync(source, chunk); length > 0; length = readSync(source, chunk)) {
          yield;
          writeAll(target, chunk.subarray(0, length));
        }
      } catch (error) {
        ignoringFailure(() => unlinkSync(asPath(to)));
        throw error;
      }
    });
  });
}

/** Makes a folder and its missing parents, and returns the path of the first that it made. */
export function* mkdirRecursive(path: Path, mode: number): Operation<string | undefined> {
  const remaining = [toRaw(path)];
  // A parent of a volume can appear to exist and still refuse a new name, so each path is tried only twice.
  const retried = new Set<string>();
  let first: string | undefined;
  for (let next = remaining.pop(); next !== undefined; next = remaining.pop()) {
    try {
      mkdirSync(fromRaw(next), mode);
      first ??= fromRaw(next).toString();
    } catch (error) {
      const code = failureOf(error)?.code;
      const parent = next.slice(0, Math.max(next.lastIndexOf('/'), next.lastIndexOf(sep), 0));
      if (code === 'ENOENT' && parent !== '' && !retried.has(next)) {
        retried.add(next);
        remaining.push(next, parent);
      } else if (code !== 'EEXIST') throw error;
      else if (!statSync(fromRaw(next)).isDirectory()) fail(remaining.length > 0 ? 'ENOTDIR' : 'EEXIST');
    }
    if (remaining.length > 0) yield;
  }
  return first;
}

/** Calls `create` with `prefix` and six seeded letters, until the name is new. Returns that path and the result. */
export function createUnique<T>(disk: Disk, syscall: string, prefix: Path, create: (path: Buffer) => T): [string, T] {
  for (;;) {
    const path = toRaw(prefix) + disk.drawSuffix();
    try {
      return [path, create(fromRaw(path))];
    } catch (error) {
      if (failureOf(error)?.code !== 'EEXIST') throw label(error, syscall, [`${asPath(prefix)}XXXXXX`]);
    }
  }
}

export function remove(path: Path, recursive: boolean): void {
  let stats: fs.Stats;
  try {
    stats = lstatSync(asPath(path));
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(failureOf(error)?.code ?? '')) return;
    throw error;
  }
  if (!stats.isDirectory()) {
    unlinkSync(asPath(path));
    return;
  }
  for (const name of recursive ? readdirSync(asPath(path), 'latin1') : [])
    remove(fromRaw(toRaw(path) + sep + name), true);
  rmdirSync(asPath(path));
}

/** Returns the raw names in a folder, with the type of each. */
export function readFolder(path: Path): [name: string, type: number][] {
  const [names, types] = (fsBinding.readdir as (...args: unknown[]) => [string[], number[]])(path, 'latin1', true);
  return names.map((name, index) => [name, types[index] as number]);
}

/** Lists a tree, level by level. With types, the result also has each folder's relative path and number of entries. */
export function* readdirRecursive(root: Path, encoding: unknown, withTypes: boolean): Operation {
  const folders = [''];
  const names: unknown[] = [];
  const types: number[] = [];
  const counts: number[] = [];
  for (const folder of folders) {
    if (folder) yield;
    const prefix = folder && folder + sep;
    const entries = readFolder(folder ? fromRaw(toRaw(root) + sep + folder) : root);
    for (const [name, type] of entries) {
      names.push(encode(withTypes ? name : prefix + name, encoding));
      types.push(type);
      const path = fromRaw(toRaw(root) + sep + prefix + name);
      if (type === UV_DIRENT_DIR || (type === UV_DIRENT_LINK && isFolder(path))) folders.push(prefix + name);
    }
    counts.push(entries.length);
  }
  return withTypes ? [names, types, counts, folders.map((folder) => encode(folder, encoding))] : names;
}

function isFolder(path: Buffer): boolean {
  return (fsBinding.internalModuleStat as (path: Path) => number)(path) === 1;
}
