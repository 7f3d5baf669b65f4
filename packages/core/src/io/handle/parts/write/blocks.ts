import { allocate } from '#host/text';
import type { Bytes, Stream } from '../../../../runtime/index.js';

/** The most that is handed to a stream at a time. */
export const MAX_BLOCK = 64 * 1024;
const MIN_BLOCK_BITS = 9;
/** How many blocks of each size wait for reuse: 1 MiB in all, at most. */
const KEPT_PER_SIZE = 8;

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
  if (spare[index].length < KEPT_PER_SIZE) spare[index].push(memory);
}

/** Blocks that streams were still using when they had taken them. They wait here, so that an idle handle pins none. */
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
