import { runInNewContext } from 'node:vm';
import { cbor, structured } from '@anyevent/cbor';
import { describe, expect, test } from 'vitest';
import { readAll } from '../../../test/support/codecs.js';
import { fromHex, hex } from '../../../test/support/frames.js';

const nested = (depth, wrap = (inner) => [inner]) => Array.from({ length: depth }).reduce(wrap, 0);

// These bytes are the format. A change here breaks peers and files that exist.
const IN_BOTH = [
  [0, '00'],
  [23, '17'],
  [24, '18 18'],
  [256, '19 0100'],
  [65_536, '1a 00010000'],
  [2 ** 32 - 1, '1a ffffffff'],
  [2 ** 32, '1b 0000000100000000'],
  [2 ** 53 - 1, '1b 001fffffffffffff'],
  [-24, '37'],
  [-25, '38 18'],
  [-(2 ** 32), '3a ffffffff'],
  [-(2 ** 32) - 1, '3b 0000000100000000'],
  [1 - 2 ** 53, '3b 001ffffffffffffe'],
  [2 ** 53, 'fb 4340000000000000'],
  [0.25, 'fb 3fd0000000000000'],
  [-0, 'fb 8000000000000000'],
  [[-0, -Number.MIN_VALUE, 0, { z: -0 }], '84 fb8000000000000000 fb8000000000000001 00 a1617a fb8000000000000000'],
  [new Float64Array(BigUint64Array.of(0xfff8000000000123n).buffer)[0], 'fb 7ff8000000000000'],
  [Number.NEGATIVE_INFINITY, 'fb fff0000000000000'],
  [[false, true, null, undefined], '84 f4 f5 f6 f7'],
  ['', '60'],
  ['\ufeffé😀', '69 efbbbf c3a9 f09f9880'],
  ['é'.repeat(12), `78 18 ${'c3a9'.repeat(12)}`],
  [Uint8Array.of(9, 1, 2).subarray(1), '42 0102'],
  [{ b: 1, a: [] }, 'a2 6162 01 6161 80'],
  [[{ x: 1 }, { x: 2 }], '82 a1617801 a1617802'],
  [JSON.parse('{"__proto__":1}'), 'a1 69 5f5f70726f746f5f5f 01'],
  [new Date(86_400_000), 'c1 1a 00015180'],
  [new Date(-1500), 'c1 fb bff8000000000000'],
  [2n ** 64n, 'c2 49 010000000000000000'],
  [-(2n ** 64n), 'c3 48 ffffffffffffffff'],
  [new Set([1, 'a']), 'd90102 82 01 6161'],
  [Uint8ClampedArray.of(1), 'd844 41 01'],
  [Uint16Array.of(7, 1).subarray(1), 'd845 42 0100'],
  [Uint32Array.of(1), 'd846 44 01000000'],
  [BigUint64Array.of(1n), 'd847 48 0100000000000000'],
  [Int8Array.of(-2), 'd848 41 fe'],
  [Int16Array.of(-2), 'd84d 42 feff'],
  [Int32Array.of(-2), 'd84e 44 feffffff'],
  [BigInt64Array.of(-2n), 'd84f 48 feffffffffffffff'],
  [Float32Array.of(1), 'd855 44 0000803f'],
  [Float64Array.of(1), 'd856 48 000000000000f03f'],
];

const bare = (error) => delete error.stack && error;
const shared = { a: 1 };
const cycle = [];
cycle.push(cycle);

const GOLDEN = {
  cbor: [
    ...IN_BOTH,
    [2n ** 64n - 1n, '1b ffffffffffffffff'],
    [-(2n ** 53n), '3b 001fffffffffffff'],
    [new Map([[1, 'a']]), 'a1 01 6161'],
    [[shared, shared], '82 a1616101 a1616101'],
  ],
  structured: [
    ...IN_BOTH,
    [0n, 'c2 40'],
    [-257n, 'c3 42 0100'],
    [new Map([['a', 1]]), 'd90103 a1 6161 01'],
    [new Map([[Uint8Array.of(255), 1]]), 'd90103 a1 41ff 01'],
    [/a/gi, 'd9524a 82 6161 626769'],
    [Object.assign(new Array(3), { 1: undefined }), '83 d81ff7 f7 d81ff7'],
    [Uint8Array.of(1).buffer, 'd81b 82 6b4172726179427566666572 4101'],
    [new DataView(Uint8Array.of(1).buffer), 'd81b 82 684461746156696577 4101'],
    [Object(1), 'd81b 82 664f626a656374 01'],
    [bare(Object.assign(new Error('m'), { a: 1 })), 'd81b 83 654572726f72 a1 676d657373616765 616d a1 6161 01'],
    [Object.assign([1], { a: 2 }), 'd81b 83 654172726179 81 01 a1 6161 02'],
    [cycle, 'd81c 81 d81d00'],
    [[{}, shared, cycle, shared], '84 a0 d81c a1616101 d81c 81 d81d01 d81d00'],
  ],
};

describe.each([
  ['cbor', cbor()],
  ['structured', structured()],
])('%s', (name, codec) => {
  for (const [value, wire] of GOLDEN[name])
    test(`writes ${wire}, and reads it back`, async () => {
      expect(hex(codec.encode(value))).toBe(hex(fromHex(wire)));
      expect(await readAll(codec, fromHex(wire))).toStrictEqual([value]);
    });

  test.each([
    [() => {}, 'value: it is a function'],
    [{ list: [0, Symbol('s')] }, 'value["list"][1]: it is a symbol'],
    ['\ud800', 'lone surrogate'],
    [{ '\udc00': 1 }, 'lone surrogate'],
    [new WeakMap(), 'an instance of WeakMap'],
    [Promise.resolve(), 'an instance of Promise'],
    [new URL('http://localhost/'), 'an instance of URL'],
    [new SharedArrayBuffer(1), 'an instance of SharedArrayBuffer'],
  ])('refuses case %# with a TypeError that says where and why', (value, message) => {
    expect(() => codec.encode(value)).toThrow(TypeError);
    expect(() => codec.encode(value)).toThrow(message);
  });

  test('writes 512 levels, and no more than its reader takes', () => {
    expect(codec.encode(nested(512))).toHaveLength(513);
    for (const value of [nested(513), nested(100_000), nested(512, (inner) => [inner || new Date(0)])]) {
      expect(() => codec.encode(value)).toThrow(/cannot write .* deeper than 512/);
    }
  });

  test('takes a Buffer, an object with no prototype, and values of another realm', () => {
    const foreign = runInNewContext('({ a: [new Uint8Array(1), new Date(0)] })');
    const values = [Buffer.from('a'), Object.create(null), foreign];
    expect(hex(codec.encode(values))).toBe('834161a0a16161824100c100');
  });

  test('writes an instance of a class as its own enumerable properties', () => {
    class Point {
      x = 1;
      get y() {
        return 2;
      }
    }
    expect(hex(codec.encode(new Point()))).toBe('a1617801');
  });

  test('takes keys that are named like the members of Object', async () => {
    const value = { constructor: 1, hasOwnProperty: 2, toJSON: 3 };
    expect(await readAll(codec, codec.encode(value))).toEqual([value]);
  });

  test('returns bytes of their own, which later writes leave alone', () => {
    const results = ['a', 'b'.repeat(100_000), 'c'].map((value) => codec.encode(value));
    expect(results.map((each) => each.buffer.byteLength)).toEqual([2, 100_005, 2]);
    expect([hex(results[0]), hex(results[2])]).toEqual(['6161', '6163']);
  });

  test('a getter may write another value meanwhile', () => {
    const value = {
      get a() {
        return codec.encode(1);
      },
    };
    expect(hex(codec.encode([7, value]))).toBe('8207a161614101');
  });
});

describe('cbor', () => {
  test('writes a small bigint, and a Map of strings, as their plain counterparts', () => {
    expect(hex(cbor().encode([5n, -1n, new Map([['a', 1]])]))).toBe('830520a1616101');
  });

  test('writes an ArrayBuffer, and what a DataView shows, as byte strings', () => {
    const { buffer } = Uint8Array.of(1, 2);
    expect(hex(cbor().encode([buffer, new DataView(buffer, 1)]))).toBe('824201024102');
  });

  test.each([
    [/a/],
    [new Error('e')],
    [Object(1)],
    [new Array(2 ** 30)],
    [cycle],
    [new Date(Number.NaN)],
    [new Map([[new Uint8Array(1), 1]])],
  ])('points to structured for case %#', (value) => {
    expect(() => cbor().encode(value)).toThrow('structured() can');
  });

  test('refuses keys that would be the same', () => {
    expect(() => cbor().encode(new Map().set(1, 'a').set(1n, 'b'))).toThrow('both as a number and as a bigint');
    expect(() => cbor().encode(new Set([1, 1n]))).toThrow('both as a number and as a bigint');
  });

  test('writes an unknown tag as it was read', async () => {
    const [tagged] = await readAll(cbor(), fromHex('d81c 81 01'));
    expect(hex(cbor().encode(tagged))).toBe('d81c8101');
    expect(() => structured().encode(tagged)).toThrow('tag 28, to which it gives a meaning');
  });
});
