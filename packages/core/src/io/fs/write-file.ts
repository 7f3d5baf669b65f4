import {
  CANCELLABLE,
  type Cancellable,
  checkBoolean,
  checkData,
  checkOptions,
  type FileDescriptor,
  type Future,
  hooksFor,
  type OptionChecks,
  wrongType,
} from '../../runtime/index.js';
import { checkEncoding, checkFlags, checkMode, DEFAULT_FILE_MODE, type Path } from './arguments.js';
import { writeAtomically } from './atomic-write.js';
import { startCancellable } from './start.js';
import { type Checkpoint, call, type Steps } from './task.js';
import { closingAfter, copyData, writeAll } from './transfer.js';

/** The options that `writeFile` and `appendFile` share. */
export interface WriteOptions extends Cancellable {
  /** The permissions of a new file, before the umask. The default is 0o666. */
  mode?: number | undefined;
  /** Syncs the file before it is closed. */
  flush?: boolean | undefined;
}

// Node's `encoding` is checked, so that a request for another encoding is not ignored.
const APPEND_OPTIONS: OptionChecks = { ...CANCELLABLE, mode: checkMode, flush: checkBoolean, encoding: checkEncoding };
const WRITE_OPTIONS: OptionChecks = { ...APPEND_OPTIONS, flag: checkFlags, atomic: checkBoolean };

/**
 * Writes a whole file. With `atomic`, the file has the old or the new content after any crash, and the new content
 * once the Future is ready.
 */
export function writeFile(
  path: Path,
  data: string | Uint8Array,
  options?: WriteOptions & {
    /** Node's flags, such as 'wx' to refuse an existing file. The default is 'w', which `atomic` requires. */
    flag?: string | undefined;
    /** Replaces the file in one step. The default is false. */
    atomic?: boolean | undefined;
  },
): Future<void> {
  checkData('data', data);
  checkOptions('options', options, WRITE_OPTIONS);
  const { flag = 'w', atomic, mode = DEFAULT_FILE_MODE, signal } = options ?? {};
  if (!atomic) return writeInPlace('write', path, copyData(data), flag, options);
  if (flag !== 'w') throw wrongType('flag', "'w' in an atomic write", flag);
  const bytes = copyData(data);
  return startCancellable('write', path, signal, (path, checkpoint, backend) =>
    writeAtomically(hooksFor(backend, 'file'), path, { bytes, mode, checkpoint }),
  );
}

/** Adds `data` to the end of a file, and creates the file if it is missing. */
export function appendFile(path: Path, data: string | Uint8Array, options?: WriteOptions): Future<void> {
  checkData('data', data);
  checkOptions('options', options, APPEND_OPTIONS);
  return writeInPlace('append to', path, copyData(data), 'a', options);
}

function writeInPlace(verb: string, path: Path, bytes: Uint8Array, flag: string, options?: WriteOptions): Future<void> {
  const { mode = DEFAULT_FILE_MODE, flush = false, signal } = options ?? {};
  return startCancellable(verb, path, signal, function* (path, checkpoint) {
    const file = yield* call('open', path, flag, mode);
    yield* closingAfter(file, writeContent(file, bytes, flush, checkpoint));
  });
}

function* writeContent(file: FileDescriptor, bytes: Uint8Array, flush: boolean, checkpoint: Checkpoint): Steps<void> {
  yield* writeAll(file, bytes, null, checkpoint);
  if (flush) yield* call('fsync', file);
}
