import { expect, test } from 'vitest';
import { borrowMemory, MAX_BLOCK, returnMemory } from '../../../dist/io/handle/parts/write/blocks.js';

test('after a burst of writes, the pool keeps 1 MiB at most', () => {
  const sizes = Array.from({ length: 8 * 500 }, (_, index) => MAX_BLOCK >> (index % 8));
  const burst = new Set(sizes.map(borrowMemory));
  for (const memory of burst) returnMemory(memory);
  const reused = sizes.map(borrowMemory).filter((memory) => burst.has(memory));
  expect(reused.length).toBeGreaterThan(0);
  expect(reused.reduce((sum, memory) => sum + memory.length, 0)).toBeLessThanOrEqual(1024 * 1024);
});
