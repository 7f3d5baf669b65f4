// The steps that move bytes to and from an open file.
import { AnyEventError, type Bytes, EMPTY, type FileDescriptor, toBytes } from '../../runtime/index.js';
import { type Checkpoint, call, ignoring, type Steps } from './task.js';

/** The most that one call moves. It bounds the delay of a cancellation, and the memory that a short read wastes. */
const CHUNK_SIZE = 512 * 1024;

/** Returns bytes that the caller of the public function can no longer change. */
export function copyData(data: string | Uint8Array): Uint8Array {
  return typeof data === 'string' ? toBytes(data) : new Uint8Array(data);
}

interface ReadRequest {
  length: number;
  position: number | null;
  /** Set if the file is known to have `length` bytes, so that the result is allocated only once. */
  isExpected?: boolean;
  checkpoint?: Checkpoint;
}

/** Reads `length` bytes, or up to the end of the file. The result is never a view of a larger buffer. */
export function* readUpTo(file: FileDescriptor, request: ReadRequest): Steps<Bytes> {
  const { length, position, isExpected, checkpoint } = request;
  let buffer = EMPTY;
  let filled = 0;
  while (filled < length) {
    checkpoint?.throwIfCancelled();
    const wanted = Math.min(length - filled, CHUNK_SIZE);
    const chunk = yield* call('read', file, wanted, position === null ? null : position + filled);
    if (chunk.length === 0) break;
    const needed = filled + chunk.length;
    if (filled === 0) {
      buffer = chunk;
    } else {
      if (needed > buffer.length) buffer = enlarge(buffer, isExpected ? length : Math.min(2 * needed, length));
      buffer.set(chunk, filled);
    }
    filled = needed;
  }
  return filled > 0 && filled === buffer.length ? buffer : buffer.slice(0, filled);
}

function enlarge(buffer: Bytes, size: number): Bytes {
  const larger = new Uint8Array(size);
  larger.set(buffer);
  return larger;
}

/**
 * Writes all of `bytes`. There is no checkpoint before the first chunk: opening has already emptied the file, and a
 * cancellation should not leave a small file without its content.
 */
export function* writeAll(
  file: FileDescriptor,
  bytes: Uint8Array,
  position: number | null,
  checkpoint?: Checkpoint,
): Steps<void> {
  for (let written = 0; written < bytes.length; ) {
    if (written > 0) checkpoint?.throwIfCancelled();
    const chunk = bytes.subarray(written, written + CHUNK_SIZE);
    const count = yield* call('write', file, chunk, position === null ? null : position + written);
    if (count === 0) throw new AnyEventError('EIO', 'the file accepts no more bytes');
    written += count;
  }
}

/** Runs `steps`, and then closes the file. Closing can report a failed write, so its error counts if it is the first. */
export function* closingAfter<T>(file: FileDescriptor, steps: Steps<T>): Steps<T> {
  let result: T;
  try {
    result = yield* steps;
  } catch (error) {
    yield* ignoring('all', call('close', file));
    throw error;
  }
  yield* call('close', file);
  return result;
}
