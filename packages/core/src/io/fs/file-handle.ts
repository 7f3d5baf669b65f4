import {
  type ByteStream,
  type Bytes,
  checkData,
  checkInteger,
  checkOptions,
  type Future,
  type OptionChecks,
  outOfRange,
} from '../../runtime/index.js';
import { checkFlags, checkMode, DEFAULT_FILE_MODE, type Path } from './arguments.js';
import { FileReadStream, FileWriteStream } from './file-streams.js';
import { OpenFile } from './open-file.js';
import { start } from './start.js';
import { type Stats, toStats } from './stats.js';
import { call } from './task.js';
import { copyData, readUpTo, writeAll } from './transfer.js';

/**
 * An open file. Its operations run in the order of the calls, and cannot be cancelled. Without `position`, they use
 * and move the file's own position.
 */
export interface FileHandle extends Disposable {
  /** Gives fewer than `length` bytes only at the end of the file. */
  read(length: number, position?: number): Future<Bytes>;
  /** Writes all of `data`, or fails. */
  write(data: string | Uint8Array, position?: number): Future<void>;
  /** Sets the size of the file, by default to 0. */
  truncate(length?: number): Future<void>;
  /** Returns the file's metadata. */
  stat(): Future<Stats>;
  /** Waits until the disk has what was written. It fails if an earlier write has an unhandled failure. */
  sync(): Future<void>;
  /** Closes the file after the earlier operations. It fails if an earlier write has an unhandled failure. */
  close(): Future<void>;
  /**
   * Returns a stream for a Handle or a reply body. It reads, unless the file is open only for writing. `end` is
   * inclusive, as in Node. The stream owns the file, and closing it closes the file.
   */
  stream(options?: {
    /** The position of the first byte. */
    start?: number | undefined;
    /** The position of the last byte to read. */
    end?: number | undefined;
  }): ByteStream;
}

const STREAM_OPTIONS: OptionChecks = {
  start: checkInteger,
  end: (name, value) => value === Infinity || checkInteger(name, value),
};

function checkPosition(position: number | undefined): number | null {
  if (position !== undefined) checkInteger('position', position);
  return position ?? null;
}

class FileHandleImpl implements FileHandle {
  readonly #file: OpenFile;
  readonly #isReadable: boolean;
  #hasStream = false;

  constructor(file: OpenFile, flags: string) {
    this.#file = file;
    this.#isReadable = /[r+]/.test(flags);
  }

  read(length: number, position?: number): Future<Bytes> {
    checkInteger('length', length);
    const request = { length, position: checkPosition(position) };
    return this.#file.enqueue('read', (file) => readUpTo(file, request));
  }

  write(data: string | Uint8Array, position?: number): Future<void> {
    checkData('data', data);
    const at = checkPosition(position);
    const bytes = copyData(data);
    return this.#file.enqueueWrite('write', (file) => writeAll(file, bytes, at));
  }

  truncate(length = 0): Future<void> {
    checkInteger('length', length);
    return this.#file.enqueueWrite('truncate', (file) => call('ftruncate', file, length));
  }

  stat(): Future<Stats> {
    return this.#file.enqueue('stat', (file) => toStats(call('fstat', file)));
  }

  sync(): Future<void> {
    return this.#file.sync();
  }

  close(): Future<void> {
    return this.#file.close();
  }

  stream(options?: { start?: number | undefined; end?: number | undefined }): ByteStream {
    checkOptions('options', options, STREAM_OPTIONS);
    const { start, end = Infinity } = options ?? {};
    if (start !== undefined && end < start) throw outOfRange('end', `at least start, which is ${start}`, end);
    if (!this.#isReadable && end < Infinity) throw new TypeError('end applies only to a file that is open for reading');
    const file = this.#file;
    if (file.closed) throw file.refusal('stream', 'EBADF', 'the file is closed');
    if (this.#hasStream) throw file.refusal('stream', 'EBUSY', 'another stream owns the file');
    this.#hasStream = true;
    return this.#isReadable ? new FileReadStream(file, start, end) : new FileWriteStream(file, start);
  }

  /** A stream often outlives the block that opened its file, as a reply body does, so disposal leaves its file open. */
  [Symbol.dispose](): void {
    if (!this.#hasStream) this.#file.close();
  }
}

/** Opens a file. `flags` are Node's, by default 'r'. `mode` gives the permissions of a new file. */
export function open(path: Path, flags = 'r', mode: number = DEFAULT_FILE_MODE): Future<FileHandle> {
  checkFlags('flags', flags);
  checkMode('mode', mode);
  return start('open', { path }, function* ({ path }, backend) {
    const descriptor = yield* call('open', path, flags, mode);
    return new FileHandleImpl(new OpenFile(backend, descriptor, path), flags);
  });
}
