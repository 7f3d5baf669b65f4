import type { Readable } from 'node:stream';
import type { Bytes } from '@anyevent/core/backend';

/** The size limit of one read or write. It bounds the memory held and the granularity of progress reports. */
export const BLOCK_SIZE = 64 * 1024;

export const NOTHING = new Uint8Array(0);

export function firstBlock(bytes: Uint8Array): Uint8Array {
  return bytes.length > BLOCK_SIZE ? bytes.subarray(0, BLOCK_SIZE) : bytes;
}

/** Returns a plain view of a chunk that Node allocated for us alone, or a copy if it is a slice of a larger pool. */
export function ownChunk(chunk: Uint8Array): Bytes {
  const { buffer } = chunk;
  return chunk.length === buffer.byteLength ? new Uint8Array(buffer as ArrayBuffer) : new Uint8Array(chunk);
}

/** Copies a chunk that others may see or reuse. The chunk is a string if `setEncoding` was called on its source. */
export function copyChunk(chunk: Uint8Array | string, source: Readable): Bytes {
  return new Uint8Array(typeof chunk === 'string' ? Buffer.from(chunk, source.readableEncoding ?? 'utf8') : chunk);
}
