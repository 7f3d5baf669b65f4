// The operations that are one call on a path.
import { checkBoolean, checkOptions, type Future, hooksFor, type OptionChecks } from '../../runtime/index.js';
import { checkMode, checkOwner, checkPath, copyDate, type Path, PERMISSION_BITS } from './arguments.js';
import { start } from './start.js';
import { type Stats, toStats } from './stats.js';
import { call } from './task.js';

const MKDIR_OPTIONS: OptionChecks = { recursive: checkBoolean, mode: checkMode };
const RM_OPTIONS: OptionChecks = { recursive: checkBoolean, force: checkBoolean };

/** Gives the metadata of a file, following symbolic links. */
export function stat(path: Path): Future<Stats> {
  return start('stat', { path }, ({ path }) => toStats(call('stat', path)));
}

/** Like `stat`, but describes a symbolic link itself. */
export function lstat(path: Path): Future<Stats> {
  return start('stat', { path }, ({ path }) => toStats(call('lstat', path)));
}

/** Gives the names in a folder, sorted by UTF-16 code unit. */
export function readdir(path: Path): Future<string[]> {
  return start('list', { path }, function* ({ path }) {
    return (yield* call('readdir', path)).sort();
  });
}

/** Creates a folder. With `recursive`, it also creates missing parents, and accepts a folder that exists. */
export function mkdir(
  path: Path,
  options?: {
    /** Also creates missing parents, and accepts a folder that exists. The default is false. */
    recursive?: boolean | undefined;
    /** The permissions, before the umask is applied. The default is 0o777. */
    mode?: number | undefined;
  },
): Future<void> {
  checkOptions('options', options, MKDIR_OPTIONS);
  const { recursive = false, mode = 0o777 } = options ?? {};
  // The result is dropped, because a recursive mkdir of node:fs returns the first folder that it created.
  return start('create the folder', { path }, function* ({ path }) {
    yield* call('mkdir', path, { recursive, mode });
  });
}

/** Removes a file. With `recursive`, it also removes a folder and its content. With `force`, the path may be missing. */
export function rm(
  path: Path,
  options?: {
    /** Also removes a folder and its content. The default is false. */
    recursive?: boolean | undefined;
    /** Accepts a path that does not exist. The default is false. */
    force?: boolean | undefined;
  },
): Future<void> {
  checkOptions('options', options, RM_OPTIONS);
  const { recursive = false, force = false } = options ?? {};
  return start('remove', { path }, ({ path }) => call('rm', path, { recursive, force }));
}

/** Moves a file or a folder, and replaces a file that is at `to`. */
export function rename(from: Path, to: Path): Future<void> {
  return start('rename', { from, to }, ({ from, to }) => call('rename', from, to));
}

/** Gives an existing file another name. */
export function link(existing: Path, path: Path): Future<void> {
  return start('link', { existing, path }, ({ existing, path }) => call('link', existing, path));
}

/** Creates a symbolic link at `path`. The `target` is stored as given, so a relative one starts at the link's folder. */
export function symlink(target: Path, path: Path): Future<void> {
  checkPath('target', target);
  return start('create the symbolic link', { path }, ({ path }, backend) =>
    call('symlink', typeof target === 'string' ? target : hooksFor(backend, 'file').resolve(target), path),
  );
}

/** Gives the target of a symbolic link, as it is stored. */
export function readlink(path: Path): Future<string> {
  return start('read the symbolic link', { path }, ({ path }) => call('readlink', path));
}

/** Sets the permissions of a file. */
export function chmod(path: Path, mode: number): Future<void> {
  checkMode('mode', mode);
  return start('change the mode of', { path }, ({ path }) => call('chmod', path, mode & PERMISSION_BITS));
}

/** Sets the owner and the group of a file. -1 leaves one as it is. */
export function chown(path: Path, uid: number, gid: number): Future<void> {
  checkOwner('uid', uid);
  checkOwner('gid', gid);
  return start('change the owner of', { path }, ({ path }) => call('chown', path, uid, gid));
}

/** Sets the times of a file. It takes only Dates, because Node reads a number as seconds, and this library as ms. */
export function utimes(path: Path, atime: Date, mtime: Date): Future<void> {
  const times = [copyDate('atime', atime), copyDate('mtime', mtime)] as const;
  return start('change the times of', { path }, ({ path }) => call('utimes', path, ...times));
}
