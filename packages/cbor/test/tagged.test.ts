import { cbor, structured, Tagged } from '@anyevent/cbor';
import { describe, expect, test } from 'vitest';
import { readAll } from '../../../test/support/codecs.js';
import { fromHex, hex } from '../../../test/support/frames.js';

describe.each([
  ['cbor', cbor()],
  ['structured', structured()],
])('%s', (_, codec) => {
  test.each([
    [new Tagged(18, [1]), 'd2 8101'],
    [new Tagged(24, new Tagged(256, undefined)), 'd818 d90100 f7'],
    [new Tagged(2 ** 32 - 1, 'a'), 'da ffffffff 6161'],
    [new Tagged(2 ** 53 - 1, null), 'db 001fffffffffffff f6'],
  ])('writes %o, and reads it back', async (tagged, wire) => {
    expect(codec.encode(tagged)).toEqual(fromHex(wire));
    expect(await readAll(codec, fromHex(wire))).toStrictEqual([tagged]);
  });

  test('takes a Tagged of another copy of the package, but no look-alike', async () => {
    const other = await import('../src/wire/tagged.ts');
    expect(other.Tagged).not.toBe(Tagged);
    expect(hex(codec.encode(new other.Tagged(6, 1)))).toBe('c601');
    expect(hex(codec.encode({ tag: 6, value: 1 }))).toBe('a263746167066576616c756501');
  });
});

test('a tag is a safe integer from 0 up', () => {
  for (const tag of [-1, 1.5, 2 ** 53, Number.NaN]) expect(() => new Tagged(tag, 0)).toThrow(RangeError);
  for (const tag of ['1', 1n, undefined]) expect(() => new Tagged(tag, 0)).toThrow(TypeError);
  expect(() => cbor().encode(Object.assign(new Tagged(6, 0), { tag: -1 }))).toThrow('tag must be');
});

test.each([
  [new Tagged(55_799, [1]), [1]],
  [new Tagged(0, '2024-02-29T00:00:00Z'), new Date('2024-02-29')],
  [new Tagged(2, Uint8Array.of(1)), 1n],
])('cbor() writes the known tag of %o, and structured() does not', async (tagged, value) => {
  expect(await readAll(cbor(), cbor().encode(tagged))).toEqual([value]);
  expect(() => structured().encode(tagged)).toThrow('to which it gives a meaning');
});

test('cbor() refuses the wrong content for a known tag', () => {
  const write = () => cbor().encode({ when: new Tagged(0, 'May 5') });
  expect(write).toThrow(TypeError);
  expect(write).toThrow('expected an RFC 3339 date');
});

test('structured() keeps a cycle through a Tagged', async () => {
  const tagged = new Tagged(99, []);
  tagged.value.push(tagged);
  const [copy] = await readAll(structured(), structured().encode(tagged));
  expect(copy.value[0]).toBe(copy);
});
