import { allocate } from '#host/text';
import type { Bytes, Stream } from '../../../../runtime/index.js';

/** The largest number of bytes that is passed to a stream at a time. */
export const MAX_BLOCK = 64 * 1024;
const MIN_BLOCK_BITS = 9;
/** The number of free blocks that are kept of each size, which is at most 1 MiB in all. */
const KEPT_PER_SIZE = 8;

/** All Handles share the free blocks, so that an idle Handle holds no write memory and a busy one allocates none. */
const spare: Bytes[][] = [];

function sizeClass(size: number): number {
  return Math.max(32 - Math.clz32(size - 1), MIN_BLOCK_BITS);
}

/** Returns memory of at least `size` bytes. `size` must not exceed MAX_BLOCK. */
export function borrowMemory(size: number): Bytes {
  const bits = sizeClass(size);
  return spare[bits - MIN_BLOCK_BITS]?.pop() ?? allocate(1 << bits);
}

export function returnMemory(memory: Bytes): void {
  const index = sizeClass(memory.length) - MIN_BLOCK_BITS;
  spare[index] ??= [];
  if (spare[index].length < KEPT_PER_SIZE) spare[index].push(memory);
}

/** Blocks that a stream has taken and may still be reading. They are kept here, so that an idle Handle pins none. */
const loans: { stream: Stream; memory: Bytes }[] = [];
const MAX_LOANS = 4;

export function noteLoan(stream: Stream, memory: Bytes): void {
  if (loans.push({ stream, memory }) > MAX_LOANS) loans.shift();
}

export function settleLoan(stream: Stream): void {
  if (loans.length === 0 || stream.borrowing) return;
  const index = loans.findIndex((loan) => loan.stream === stream);
  if (index >= 0) for (const { memory } of loans.splice(index, 1)) returnMemory(memory);
}
