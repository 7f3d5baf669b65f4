// Files and peers hold what the codecs wrote, so their bytes never change. Release 0.1.0 wrote bytes.json: never write it anew.
import { expect, test } from 'vitest';
import { readChunks } from '../../support/frames.js';
import stored from './bytes.json' with { type: 'json' };
import { SAMPLES, storedForm } from './samples.js';

test('every stored entry has its sample', () => {
  expect(SAMPLES.map(({ name }) => name)).toEqual(Object.keys(stored));
});

test.each(SAMPLES)('$name', async ({ name, codec, value, readAs }) => {
  const written = codec.encode(value);
  expect(storedForm(written)).toBe(stored[name]);
  const frames = await readChunks(codec, [written]);
  expect(frames).toStrictEqual([readAs]);
  // Equality overlooks the order of keys, and which parts are the same object.
  if (name.startsWith('structured')) expect(storedForm(codec.encode(frames[0]))).toBe(stored[name]);
});
