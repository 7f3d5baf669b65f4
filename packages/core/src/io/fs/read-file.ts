import { decodeUtf8 } from '#host/text';
import {
  AnyEventError,
  type Bytes,
  CANCELLABLE,
  type Cancellable,
  checkNonNegative,
  checkOptions,
  countBytes,
  type FileDescriptor,
  type Future,
  type OptionChecks,
} from '../../runtime/index.js';
import { checkEncoding, DEFAULT_FILE_MODE, type Path } from './arguments.js';
import { startCancellable } from './start.js';
import { toStats } from './stats.js';
import { type Checkpoint, call, type Steps } from './task.js';
import { closingAfter, readUpTo } from './transfer.js';

const DEFAULT_MAX_SIZE = 256 * 1024 * 1024;
/** A file in /sys reports the size of a memory page, however short it is, so such a size is no reason to refuse it. */
const MAX_PAGE_SIZE = 64 * 1024;
const OPTIONS: OptionChecks = { ...CANCELLABLE, encoding: checkEncoding, maxSize: checkNonNegative };

/** Reads a whole file as text. A byte-order mark is dropped, and text that is not UTF-8 is EBADMSG. */
export function readFile(
  path: Path,
  options:
    | 'utf8'
    | (Cancellable & {
        /** Returns the content as text. UTF-8 is the only encoding. */
        encoding: 'utf8';
        /** The size limit in bytes. A larger file is ENOSPC. The default is 256 MiB. */
        maxSize?: number | undefined;
      }),
): Future<string>;
/** Reads a whole file. A file over `maxSize` (default 256 MiB) is ENOSPC. */
export function readFile(
  path: Path,
  options?: Cancellable & {
    /** The size limit in bytes. A larger file is ENOSPC. The default is 256 MiB. */
    maxSize?: number | undefined;
  },
): Future<Bytes>;
export function readFile(
  path: Path,
  given?: 'utf8' | (Cancellable & { encoding?: 'utf8'; maxSize?: number | undefined }),
): Future<Bytes | string> {
  const options = typeof given === 'string' ? { encoding: given } : given;
  checkOptions('options', options, OPTIONS);
  const { encoding, maxSize = DEFAULT_MAX_SIZE, signal } = options ?? {};
  return startCancellable('read', path, signal, function* (path, checkpoint) {
    const file = yield* call('open', path, 'r', DEFAULT_FILE_MODE);
    const bytes = yield* closingAfter(file, readContent(file, Math.floor(maxSize), checkpoint));
    return encoding ? decode(bytes) : bytes;
  });
}

function* readContent(file: FileDescriptor, maxSize: number, checkpoint: Checkpoint): Steps<Bytes> {
  const stats = yield* toStats(call('fstat', file));
  // Pipes, devices and the files of /proc do not know their size, so they are read to their end.
  const size = stats.isFile() ? stats.size : 0;
  if (size > Math.max(maxSize, MAX_PAGE_SIZE)) throw tooLarge(maxSize);
  const isExpected = size > 0 && size <= maxSize;
  const bytes = yield* readUpTo(file, {
    length: isExpected ? size : maxSize + 1,
    position: null,
    isExpected,
    checkpoint,
  });
  if (bytes.length > maxSize) throw tooLarge(maxSize);
  return bytes;
}

function tooLarge(maxSize: number): AnyEventError {
  return new AnyEventError('ENOSPC', `the file is larger than maxSize, which is ${countBytes(maxSize)}`);
}

function decode(bytes: Bytes): string {
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const text = decodeUtf8(hasMark ? bytes.subarray(3) : bytes);
  if (text !== undefined) return text;
  const isUtf16 = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff);
  const problem = isUtf16 ? 'starts with a UTF-16 byte-order mark' : 'is not valid UTF-8';
  throw new AnyEventError('EBADMSG', `the file ${problem}; save it as UTF-8, or read it as bytes`);
}
