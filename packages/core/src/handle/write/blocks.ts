import { allocate } from '#host/text';
import type { Bytes } from '../../base/bytes.js';

/** The most that is handed to a stream at a time. */
export const MAX_BLOCK = 64 * 1024;
const MIN_BLOCK_BITS = 9;
/** How many bytes of each size wait for reuse. */
const KEPT_PER_SIZE = 1024 * 1024;

/** Shared by all handles, so that an idle one holds no memory for writing and a busy one allocates none. */
const spare: Bytes[][] = [];

function sizeClass(size: number): number {
  return Math.max(32 - Math.clz32(size - 1), MIN_BLOCK_BITS);
}

/** Memory of at least `size` bytes, up to MAX_BLOCK. */
export function borrowMemory(size: number): Bytes {
  const bits = sizeClass(size);
  return spare[bits - MIN_BLOCK_BITS]?.pop() ?? allocate(1 << bits);
}

export function returnMemory(memory: Bytes): void {
  const index = sizeClass(memory.length) - MIN_BLOCK_BITS;
  spare[index] ??= [];
  if (spare[index].length * memory.length < KEPT_PER_SIZE) spare[index].push(memory);
}
