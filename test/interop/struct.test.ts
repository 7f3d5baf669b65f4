import { int, lengthPrefixed } from '@anyevent/core';
import { expect } from 'vitest';
import { joined } from '../support/frames.js';
import { start } from '../support/program.js';
import { acceptOne, onEachBackend } from './support.js';

const SIGNED = { i8: 'b', i16be: '>h', i16le: '<h', i32be: '>i', i32le: '<i', i64be: '>q', i64le: '<q' };
const UNSIGNED = { u8: 'B', u16be: '>H', u16le: '<H', u32be: '>I', u32le: '<I', u64be: '>Q', u64le: '<Q' };

/** Sends `values` to Python. Gives its replies, and the numbers that it printed. */
async function exchange(codec, values, args) {
  const { port, accepted } = await acceptOne();
  const python = start('python3', ['test/interop/struct-peer.py', String(port), ...args]);
  const handle = await accepted;
  for (const value of values) handle.pushWrite(codec, value);
  const replies = await Promise.all(values.map(() => handle.read(codec)));
  await handle.close();
  const { code, stdout, stderr } = await python.done;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return { replies, printed: stdout.trimEnd().split('\n').map(Number) };
}

onEachBackend((test) => {
  for (const [format, layout] of Object.entries(SIGNED)) {
    test(`int('${format}') is Python's ${layout}`, async () => {
      const largest = Math.min(2 ** (Number.parseInt(format.slice(1), 10) - 1) - 1, 2 ** 53 - 2);
      const values = [0, 1, Math.floor(largest / 7), largest].flatMap((value) => [value, -1 - value]);
      expect(await exchange(int(format), values, ['integers', layout])).toEqual({
        printed: values,
        replies: values.map((value) => -1 - value),
      });
    });
  }

  for (const [format, layout] of Object.entries(UNSIGNED)) {
    test(`a ${format} length that counts itself is Python's ${layout}`, async () => {
      const lengths = [0, 1, 127, ...(format === 'u8' ? [] : [255, 20_000])];
      const bodies = lengths.map((length) => Uint8Array.from({ length }, (_, at) => at));
      expect(await exchange(lengthPrefixed(format, { includesPrefix: true }), bodies, ['frames', layout])).toEqual({
        printed: lengths,
        replies: bodies.map((body) => joined([body, body])),
      });
    });
  }
});
