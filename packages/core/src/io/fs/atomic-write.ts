import { AnyEventError, type FileDescriptor, type FileHooks, toAnyEventError } from '../../runtime/index.js';
import { DEFAULT_FILE_MODE, PERMISSION_BITS } from './arguments.js';
import { type Stats, toStats } from './stats.js';
import { type Checkpoint, call, ignoring, type Steps } from './task.js';
import { closingAfter, writeAll } from './transfer.js';

/** Linux has the same limit. */
const MAX_LINKS = 40;
const MAX_NAME_ATTEMPTS = 100;
/** Windows and some network file systems cannot sync a folder, or change an owner. Only root can set another owner. */
const NOT_POSSIBLE = ['EINVAL', 'ENOTSUP', 'ENOSYS', 'EPERM'];

interface Content {
  bytes: Uint8Array;
  /** The permissions, if the file is new. */
  mode: number;
  checkpoint: Checkpoint;
}

/** The file that a path leads to. `existing` is undefined if there is none yet. */
interface Target {
  path: string;
  existing: Stats | undefined;
}

/** Writes and syncs a temporary file beside the target, renames it over the target, and syncs the folder. */
export function* writeAtomically(hooks: FileHooks, path: string, content: Content): Steps<void> {
  const target = yield* findTarget(hooks, path);
  // The folder is opened first, so that a folder that cannot be opened fails the write while the old file is in place.
  const folder = yield* call('open', folderOf(target.path), 'r', DEFAULT_FILE_MODE);
  try {
    yield* replace(target, content);
    yield* syncFolder(folder);
  } finally {
    yield* ignoring('all', call('close', folder));
  }
}

/** Follows symbolic links one by one, because `realpath` fails on a dangling one. */
function* findTarget(hooks: FileHooks, start: string): Steps<Target> {
  let path = start;
  for (let links = 0; links <= MAX_LINKS; links++) {
    const existing = yield* ignoring(['ENOENT'], toStats(call('lstat', path)));
    if (!existing || existing.isFile()) return { path, existing };
    if (existing.isDirectory()) throw new AnyEventError('EISDIR', 'it is a directory');
    // The rename would put a regular file in the place of a pipe, or of a device such as /dev/null.
    if (!existing.isSymbolicLink()) throw new AnyEventError('EINVAL', 'an atomic write needs a regular file');
    path = hooks.resolve(yield* call('readlink', path), folderOf(path));
  }
  throw new AnyEventError('ELOOP', 'too many symbolic links encountered');
}

/** Returns an absolute path up to and including its last separator. A backslash is one only on Windows. */
function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf(path.startsWith('/') ? '/' : '\\') + 1);
}

function* replace({ path, existing }: Target, content: Content): Steps<void> {
  // The new content of an existing file stays private until it has that file's permissions.
  const temporary = yield* createTemporary(folderOf(path), existing ? 0o600 : content.mode);
  try {
    yield* closingAfter(temporary.file, fill(temporary.file, existing, content));
    content.checkpoint.throwIfCancelled();
    yield* call('rename', temporary.path, path);
  } catch (error) {
    yield* ignoring('all', call('unlink', temporary.path));
    throw error;
  }
}

/** The name does not include the target's, which may already be as long as a name can be. */
function* createTemporary(folder: string, mode: number): Steps<{ path: string; file: FileDescriptor }> {
  for (let attempt = 0; attempt < MAX_NAME_ATTEMPTS; attempt++) {
    const path = `${folder}.${(Math.floor(Math.random() * 2 ** 48) + attempt).toString(36)}.tmp`;
    const file = yield* ignoring(['EEXIST'], call('open', path, 'wx', mode));
    if (file !== undefined) return { path, file };
  }
  throw new AnyEventError('EEXIST', 'every name that was tried for the temporary file is in use');
}

function* fill(file: FileDescriptor, existing: Stats | undefined, { bytes, checkpoint }: Content): Steps<void> {
  yield* writeAll(file, bytes, null, checkpoint);
  checkpoint.throwIfCancelled();
  if (existing) {
    // The group has a call of its own, because an ordinary user may be allowed to set only the group.
    const { uid, gid } = yield* call('fstat', file);
    if (gid !== existing.gid) yield* ignoring(NOT_POSSIBLE, call('fchown', file, uid, existing.gid));
    if (uid !== existing.uid) yield* ignoring(NOT_POSSIBLE, call('fchown', file, existing.uid, existing.gid));
    // The umask does not apply to this call. It comes last, because writing and `fchown` clear the set-user-ID bit.
    yield* call('fchmod', file, existing.mode & PERMISSION_BITS);
  }
  yield* call('fsync', file);
}

function* syncFolder(folder: FileDescriptor): Steps<void> {
  try {
    yield* ignoring(NOT_POSSIBLE, call('fsync', folder));
  } catch (error) {
    const { code, message, cause } = toAnyEventError(error);
    throw new AnyEventError(code, `the new content is in place, but its folder was not synced: ${message}`, { cause });
  }
}
