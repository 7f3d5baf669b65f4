import type { Readable } from 'node:stream';
import type { Bytes } from '@anyevent/core/backend';

/** The most that one read or write takes, which bounds both the memory held and how coarsely progress is seen. */
export const BLOCK_SIZE = 64 * 1024;

export const NOTHING = new Uint8Array(0);

export function firstBlock(bytes: Uint8Array): Uint8Array {
  return bytes.length > BLOCK_SIZE ? bytes.subarray(0, BLOCK_SIZE) : bytes;
}

/** A plain view of a chunk that Node has read for us alone. A slice of some larger pool is copied. */
export function ownChunk(chunk: Uint8Array): Bytes {
  const { buffer } = chunk;
  return chunk.length === buffer.byteLength ? new Uint8Array(buffer as ArrayBuffer) : new Uint8Array(chunk);
}

/** A copy of a chunk that others may see or reuse. It is text if somebody has called `setEncoding` on its source. */
export function copyChunk(chunk: Uint8Array | string, source: Readable): Bytes {
  return new Uint8Array(typeof chunk === 'string' ? Buffer.from(chunk, source.readableEncoding ?? 'utf8') : chunk);
}
