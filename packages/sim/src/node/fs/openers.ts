// `opendir` and `openAsBlob` have native bindings of their own, which cannot be patched. So the functions are replaced.
import fs from 'node:fs';
import { join, sep } from 'node:path';
import { NativePromise } from '../base/native-promise.js';
import type { NodeProcess } from '../base/node-process.js';
import { type Real, route } from '../base/patch.js';
import type { NativeRequest } from '../base/private-types.js';
import { readFolder } from './compound-calls.js';
import { failureOf, ignoringFailure, labelled } from './errors.js';
import { UV_DIRENT_DIR } from './folders.js';
import { mountsOf } from './mounts.js';
import { type Done, diskFor, runAsync, runPromised, single } from './operation.js';
import { encode, fromRaw, optionsOf, type Path, pathOf, toRaw } from './raw-paths.js';

const { accessSync, readFileSync } = fs;
/** Node declares no constructor for this class. */
const Dir = fs.Dir as unknown as new (handle: DirHandle, path: Path, options: object) => fs.Dir;

export function simulateOpeners(): void {
  routeOnVolumes(fs, 'opendirSync', (proc, _real, path, options) => prepareDir(proc, path, options)());
  routeOnVolumes(fs.promises, 'opendir', async (proc, _real, path, options) => {
    const open = prepareDir(proc, path, options);
    return runPromised(proc, diskFor(proc, [pathOf(path)]), single(open));
  });
  routeOnVolumes(fs, 'opendir', (proc, real, ...args) => {
    const [path, options, callback] = typeof args[1] === 'function' ? [args[0], undefined, args[1]] : args;
    if (typeof callback !== 'function') return real(...args);
    const open = prepareDir(proc, path, options);
    return runAsync(proc, diskFor(proc, [pathOf(path)]), single(open), callback as Done);
  });
  routeOnVolumes(fs, 'openAsBlob', (_proc, real, path, options) =>
    NativePromise.resolve(readBlob(real, path, options)),
  );
  if ('openAsBlobSync' in fs)
    routeOnVolumes(fs, 'openAsBlobSync', (_proc, real, path, options) => readBlob(real, path, options));
}

function routeOnVolumes(
  owner: object,
  name: string,
  call: (proc: NodeProcess, real: Real, ...args: unknown[]) => unknown,
): void {
  route(owner, name, (proc, real, ...args: unknown[]) => (mountsOf(proc) ? call(proc, real, ...args) : real(...args)));
}

/** The Blob holds the content that the file has now. */
function readBlob(real: Real, path: unknown, options: unknown): Blob {
  try {
    return new Blob([readFileSync(pathOf(path) as string)], options as { type?: string });
  } catch (error) {
    // Before Node 26, a missing file is a TypeError. The real function throws that for an empty path too.
    if (failureOf(error)) ignoringFailure(() => real(''));
    throw error;
  }
}

/** Checks the arguments, and returns the function that opens the folder. */
function prepareDir(proc: NodeProcess, given: unknown, options: unknown): () => fs.Dir {
  ignoringFailure(() => accessSync(given as string));
  const path = pathOf(given);
  const { recursive, ...rest }: fs.OpenDirOptions = optionsOf(options);
  const handle = new DirHandle(proc, path, recursive === true);
  // Node's own recursion would open the subfolders on the real disk.
  const dir = new (recursive ? RecursiveDir : Dir)(handle, path, rest);
  return () => {
    labelled('opendir', [path], () => handle.list(''));
    return dir;
  };
}

/** Stands in for the native handle of an fs.Dir. If it is recursive, each name is a path relative to the root. */
class DirHandle {
  private readonly proc: NodeProcess;
  private readonly root: Path;
  private readonly recursive: boolean;
  /** The entries that have not been read yet, last first. */
  private entries: [name: string, type: number][] = [];
  private readonly subfolders: string[] = [];

  constructor(proc: NodeProcess, root: Path, recursive: boolean) {
    this.proc = proc;
    this.root = root;
    this.recursive = recursive;
  }

  list(folder: string): void {
    const entries = readFolder(folder ? fromRaw(toRaw(this.root) + sep + folder) : this.root);
    this.entries = entries.map(([name, type]) => [join(folder, name), type]);
    for (const [name, type] of this.entries) if (this.recursive && type === UV_DIRENT_DIR) this.subfolders.push(name);
    this.entries.reverse();
  }

  /** Returns names and types in turn, or null at the end. */
  read(encoding: unknown, count: number, request?: NativeRequest): unknown {
    return this.perform(request, () => {
      while (this.entries.length === 0 && this.subfolders.length > 0) this.list(this.subfolders.shift() as string);
      const batch = this.entries.splice(-count).reverse();
      return batch.length === 0 ? null : batch.flatMap(([name, type]) => [encode(name, encoding), type]);
    });
  }

  close(request?: NativeRequest): unknown {
    return this.perform(request, () => {});
  }

  private perform(request: NativeRequest | undefined, call: () => unknown): unknown {
    if (!request) return call();
    const disk = diskFor(this.proc, [this.root]);
    return runAsync(this.proc, disk, single(call), (...outcome) => request.oncomplete?.(...outcome));
  }
}

/** Moves the folders in each entry's name to its `parentPath`. */
class RecursiveDir extends Dir {
  override readSync(): fs.Dirent | null {
    return splitName(super.readSync());
  }

  override read(): Promise<fs.Dirent | null>;
  override read(callback: (error: Error | null, entry: fs.Dirent | null) => void): void;
  override read(callback?: (error: Error | null, entry: fs.Dirent | null) => void): unknown {
    return callback ? super.read((error, entry) => callback(error, splitName(entry))) : super.read().then(splitName);
  }

  override async *[Symbol.asyncIterator](): AsyncGenerator<fs.Dirent, undefined> {
    for await (const entry of super[Symbol.asyncIterator]()) yield splitName(entry);
  }

  entries(): AsyncGenerator<fs.Dirent, undefined> {
    return this[Symbol.asyncIterator]();
  }
}

function splitName<Entry extends fs.Dirent | null>(entry: Entry): Entry {
  const at = entry?.name.lastIndexOf(sep) ?? -1;
  if (!entry || at < 0) return entry;
  const parentPath = join(entry.parentPath, entry.name.slice(0, at));
  // Node 20 and 22 also have `path`, an older name for `parentPath`.
  return Object.assign(
    entry,
    { name: entry.name.slice(at + 1), parentPath },
    Object.hasOwn(entry, 'path') && { path: parentPath },
  );
}
