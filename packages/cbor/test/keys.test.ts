import { cbor, structured } from '@anyevent/cbor';
import { describe, expect, test } from 'vitest';
import { readAll, readCodes } from '../../../test/support/codecs.js';
import { bytes, fromHex, hex, joined, readChunks } from '../../../test/support/frames.js';

const binary = Uint8Array.of(255, 254);
const keepingBytes = cbor({ byteKeys: 'bytes' });

describe.each([
  ['cbor', cbor()],
  ["cbor with byteKeys 'text'", cbor({ byteKeys: 'text' })],
  ['structured', structured()],
])('%s', (_, codec) => {
  test.each([
    ['text and bytes, as Perl mixes them', 'a2 62c3a9 01 4162 02', { é: 1, b: 2 }],
    ['a real U+FFFD, and no bytes', 'a2 43efbfbd 01 40 02', { '\ufffd': 1, '': 2 }],
  ])('a map with %s is an object', async (_name, wire, value) => {
    expect(await readAll(codec, fromHex(wire))).toStrictEqual([value]);
  });

  test.each([
    ['a binary key', 'a1 42fffe 01', [binary]],
    ['a binary key in chunks', 'bf 5f41ff41feff 01 ff', [binary]],
    ['a cut character, as long as U+FFFD', 'a1 43f09f98 01', [fromHex('f09f98')]],
    ['a binary key after one of UTF-8', 'a2 4161 01 42fffe 02', [bytes('a'), binary]],
    ['an integer after bytes', 'a2 4161 01 07 02', [bytes('a'), 7]],
    ['bytes after an integer', 'a2 07 01 4161 02', [7, bytes('a')]],
    ['one name as text and as bytes', 'a2 6161 01 4161 02', ['a', bytes('a')]],
    ['names that an object would reorder', 'a3 6162 01 6131 02 f6 03', ['b', '1', null]],
  ])('a map with %s is a Map, with its keys as they came', async (_name, wire, keys) => {
    const [map] = await readAll(codec, fromHex(wire));
    expect([...map]).toStrictEqual(keys.map((key, index) => [key, index + 1]));
  });

  test('each map is judged by its own keys', async () => {
    const [value] = await readAll(codec, fromHex('a1 4161 a2 4162 a14163a0 07 bfff'));
    expect(value).toStrictEqual({ a: new Map().set(bytes('b'), { c: {} }).set(7, {}) });
  });

  // Reading each level again for itself would take 2^500 steps.
  test('reads nested maps that each show only at their end that they are no object', async () => {
    const [outermost] = await readChunks(codec, [fromHex(`${'a2 6161'.repeat(500)} 00 ${'01 02'.repeat(500)}`)]);
    let depth = 0;
    for (let map = outermost; map instanceof Map; map = map.get('a')) depth++;
    expect(depth).toBe(500);
  });

  test('finds a repeat among many binary keys', async () => {
    const entry = (index) => [0x43, 0xff, (index * 251) % 256, index >> 8, 0];
    const entries = Array.from({ length: 60_000 }, (_, index) => entry(index)).flat();
    const [whole, repeated] = await readChunks(codec, [
      joined([[0xbf], entries, [0xff, 0xbf], entries, entry(7), [0xff]]),
    ]);
    expect(whole.size).toBe(60_000);
    expect(repeated.message).toContain('distinct keys');
  });
});

describe("byteKeys: 'bytes'", () => {
  test('keeps every byte-string key, and leaves a map of text an object', async () => {
    const wire = fromHex('83 a1 4161 01 a2 6162 02 40 03 a1 6163 04');
    const value = [new Map([[bytes('a'), 1]]), new Map().set('b', 2).set(bytes(''), 3), { c: 4 }];
    expect(await readAll(keepingBytes, wire)).toStrictEqual([value]);
    expect(keepingBytes.encode(value)).toEqual(wire);
  });

  test('refuses a repeated key', async () => {
    expect(await readCodes(keepingBytes, fromHex('a2 4161 01 4161 02 07'))).toEqual(['EBADMSG', 7]);
  });

  test('is one of two values', () => {
    expect(() => cbor({ byteKeys: 'binary' })).toThrow(
      new RangeError(`byteKeys must be 'text' or 'bytes', not "binary"`),
    );
    expect(() => cbor({ byteKeys: true })).toThrow(TypeError);
    expect(() => cbor('bytes')).toThrow('options must be an object');
  });
});

describe('writing keys of bytes', () => {
  test.each(['a142fffe01', 'a24161010702', 'a2616101416102'])('cbor() writes %s back as it was read', async (wire) => {
    const [map] = await readAll(cbor(), fromHex(wire));
    expect(hex(cbor().encode(map))).toBe(wire);
  });

  test('cbor() refuses keys that it would read as text, and names the option', () => {
    const value = { ids: new Map().set(bytes('a'), 1).set('b', 2) };
    expect(() => cbor().encode(value)).toThrow(/value\["ids"\].*byteKeys: 'bytes'/);
  });

  test('the same bytes twice are no valid map', () => {
    const map = new Map().set(binary, 1).set(binary.slice().buffer, 2);
    for (const codec of [cbor(), keepingBytes]) expect(() => codec.encode(map)).toThrow('the same bytes');
  });
});
