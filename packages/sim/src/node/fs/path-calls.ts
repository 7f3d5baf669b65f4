// The functions of Node's binding that make one system call on a path. Each goes to a volume or to the real disk.
import { constants } from 'node:fs';
import { join } from 'node:path';
import type { Disk } from '../../disk/disk.js';
import { Folder, type Inode, Symlink } from '../../disk/inodes.js';
import { type NodeProcess, outside } from '../base/node-process.js';
import { cancellation } from '../pool/abandoned.js';
import { chmod, chown, stat, statfs, utimes } from './attributes.js';
import { readFolder } from './compound-calls.js';
import { syscallOf } from './descriptor-calls.js';
import { addDescriptor, trackReal } from './descriptors.js';
import { fail, failureOf, labelled } from './errors.js';
import { link, list, mkdir, rename, rmdir, symlink, UV_DIRENT_DIR, unlink } from './folders.js';
import type { Location, Lookup, Mounts } from './mounts.js';
import { lookupForOpen, OpenFile, opensForWriting } from './open-file.js';
import { checkAccess, WRITE } from './permissions.js';
import { encode, fromRaw, type Path, toRaw } from './raw-paths.js';
import { callReal, failReadOnly } from './real-disk.js';

const { O_CREAT, O_EXCL, S_IFDIR, S_IFMT } = constants;

/** A location that a lookup has found to exist. */
type Found = Location & { readonly inode: Inode };

interface PathCall {
  /** How each of the leading arguments is looked up. 'text' is a path that is only stored. */
  readonly paths: readonly (Lookup | 'text')[];
  /** What the call does to the disk, if it changes it. 'creates' needs its last path to be new. */
  readonly effect?: 'changes' | 'creates' | undefined;
  /** Runs the call on a volume. The arguments are those of the binding, with a location in place of each path. */
  readonly run: (disk: Disk, ...args: never[]) => unknown;
}

const lookingUp = (lookup: Lookup, run: PathCall['run']): PathCall => ({ paths: [lookup], run });
const changing = (lookup: Lookup, run: PathCall['run']): PathCall => ({ paths: [lookup], effect: 'changes', run });
const statCall = (_disk: Disk, at: Found, bigint: unknown): unknown => stat(at.inode, bigint === true);
const chownCall = (disk: Disk, at: Found, uid: number, gid: number): void => chown(disk, at.inode, uid, gid);
const utimesCall = (disk: Disk, at: Found, read: number, written: number): void =>
  utimes(disk, at.inode, read, written);

/** Each function gets the second argument of the call, and describes the call. */
const CALLS: Record<string, (second: never) => PathCall> = {
  open: (flags: number) => ({
    paths: [lookupForOpen(flags)],
    effect: flags & O_CREAT && flags & O_EXCL ? 'creates' : opensForWriting(flags) ? 'changes' : undefined,
    run: (disk, at: Location, _flags: number, mode: number) => new OpenFile(disk, at, flags, mode),
  }),
  access: (mode: number) =>
    (mode & WRITE ? changing : lookingUp)('follow', (_disk, at: Found) => checkAccess(at.inode, mode | 0)),
  stat: () => lookingUp('follow', statCall),
  lstat: () => lookingUp('link', statCall),
  statfs: (bigint: unknown) => lookingUp('follow', (disk) => statfs(disk, bigint === true)),
  realpath: (encoding: unknown) => lookingUp('follow', (_disk, at: Found) => encode(at.path, encoding)),
  readlink: (encoding: unknown) =>
    lookingUp('link', (_disk, { inode }: Found) =>
      inode instanceof Symlink ? encode(inode.target, encoding) : fail('EINVAL'),
    ),
  readdir: () => lookingUp('follow', readdir),
  chmod: (mode: number) => changing('follow', (disk, at: Found) => chmod(disk, at.inode, mode)),
  chown: () => changing('follow', chownCall),
  lchown: () => changing('link', chownCall),
  utimes: () => changing('follow', utimesCall),
  lutimes: () => changing('link', utimesCall),
  unlink: () => changing('entry', unlink),
  rmdir: () => changing('entry', rmdir),
  mkdir: () => ({ paths: ['entry'], effect: 'creates', run: mkdir }),
  symlink: () => ({ paths: ['text', 'entry'], effect: 'creates', run: symlink }),
  link: () => ({ paths: ['link', 'entry'], effect: 'creates', run: link }),
  rename: () => ({ paths: ['entry', 'entry'], effect: 'changes', run: rename }),
};

function readdir(_disk: Disk, at: Location, encoding: unknown, withTypes: unknown): unknown {
  const entries = new Map(at.on === 'real' ? outside(() => readFolder(fromRaw(at.path))) : list(at.inode));
  for (const name of at.mounted ?? []) entries.set(name, UV_DIRENT_DIR);
  const sorted = [...entries.keys()].sort();
  const names = sorted.map((name) => encode(name, encoding));
  return withTypes ? [names, sorted.map((name) => entries.get(name))] : names;
}

/** Returns the arguments of a call that are paths to look up, or undefined if the function is none of these. */
export function pathsOf(name: string, args: readonly unknown[]): Path[] | undefined {
  if (!Object.hasOwn(CALLS, name)) return undefined;
  const { paths } = describe(name, args);
  return args.filter((_, index) => index < paths.length && paths[index] !== 'text') as Path[];
}

function describe(name: string, args: readonly unknown[]): PathCall {
  return (CALLS[name] as (second: unknown) => PathCall)(args[1]);
}

export function callOnPath(proc: NodeProcess, mounts: Mounts, name: string, args: readonly unknown[]): unknown {
  const call = describe(name, args);
  try {
    const syscall = name === 'readdir' ? 'scandir' : syscallOf(name);
    const paths = args.slice(0, call.paths.length) as Path[];
    return labelled(syscall, paths, () => dispatch(proc, mounts, name, call, args));
  } catch (error) {
    // The last argument of `stat` and `lstat` is `throwIfNoEntry`.
    if (/^l?stat$/.test(name) && args[3] === false && meansNoEntry(name, error)) return undefined;
    throw error;
  }
}

/** Whether `throwIfNoEntry: false` hides this error. For ENOTDIR that depends on the version, so Node is asked. */
function meansNoEntry(name: string, error: unknown): boolean {
  const code = failureOf(error)?.code;
  if (code !== 'ENOTDIR') return code === 'ENOENT';
  return tryStat(name, join(process.execPath, 'name')) === undefined;
}

/** Calls `stat` or `lstat` on the real disk with `throwIfNoEntry: false`. Returns null if that still throws. */
function tryStat(name: string, path: Path): unknown {
  try {
    return callReal(name, [path, false, undefined, false]);
  } catch {
    return null;
  }
}

function dispatch(proc: NodeProcess, mounts: Mounts, name: string, call: PathCall, args: readonly unknown[]): unknown {
  const located = call.paths.map((lookup, index) =>
    lookup === 'text' ? toRaw(args[index] as Path) : mounts.locate(args[index] as Path, lookup),
  );
  const locations = located.filter((each) => typeof each !== 'string');
  const last = locations.at(-1) as Location;
  const rest = args.slice(located.length);
  const allReal = locations.every(({ on }) => on === 'real');
  // The promise jobs of a dead process still run. They may load modules, but must not reach the next process's files.
  if (!proc.alive && (call.effect || !allReal)) throw cancellation(proc);

  if (call.effect && locations.some(({ on }) => on !== 'volume')) {
    if (call.effect === 'creates' && exists(last)) fail('EEXIST');
    if (locations.some(({ on }) => on === 'volume')) fail('EXDEV');
    const isNullDevice = last.path === '/dev/null' && (name === 'open' || name === 'access');
    if (mounts.confined && !isNullDevice) failReadOnly(proc);
    if (!allReal) fail(name === 'open' ? 'EISDIR' : 'EBUSY');
  }

  if (allReal && !(name === 'readdir' && last.mounted)) {
    const paths = located.map((each) => fromRaw(typeof each === 'string' ? each : each.path));
    const result = callReal(name, [...paths, ...rest]);
    return name === 'open' ? trackReal(proc, result as number) : result;
  }
  const result = Reflect.apply(call.run, undefined, [mounts.disk, ...located, ...rest]);
  return result instanceof OpenFile ? addDescriptor(proc, result) : result;
}

function exists({ on, path, inode }: Location): boolean {
  return Boolean(on === 'real' ? tryStat('lstat', fromRaw(path)) : inode);
}

/** Returns 1 for a folder, 0 for any other file, and a negative number if the path leads to nothing. */
export function kindAt(mounts: Mounts, path: Path): number {
  try {
    const at = mounts.locate(path, 'follow');
    if (at.on !== 'real') return Number(at.inode instanceof Folder);
    const [, mode = 0] = callReal('stat', [fromRaw(at.path), false, undefined, true]) as Float64Array;
    return Number((mode & S_IFMT) === S_IFDIR);
  } catch (error) {
    if (!failureOf(error)) throw error;
    return -1;
  }
}
