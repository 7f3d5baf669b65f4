import { runInNewContext } from 'node:vm';
import { cbor, structured } from '@anyevent/cbor';
import { Handle, sleep, socketPair } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { firstMessage, readAll, readCodes } from '../../../test/support/codecs.js';
import { bytes, cut, fromHex, hex, joined, readChunks, withCodes } from '../../../test/support/frames.js';

const text = (string) => hex(cbor().encode(string));

describe.each([
  ['cbor', cbor()],
  ['structured', structured()],
])('%s', (_, codec) => {
  test.each([
    ['an 8-byte integer that is safe', '1b 0000000000000007', 7],
    ['one that is not', '1b 0020000000000001', 2n ** 53n + 1n],
    ['the least integer', '3b ffffffffffffffff', -(2n ** 64n)],
    ['half floats', '85 f9c500 f90002 f98000 f9fc00 f97e01', [-5, 2 ** -23, -0, -Infinity, Number.NaN]],
    ['a single float', 'fa 3e800000', 0.25],
    ['text in chunks', '7f 6161 60 62c3a9 ff', 'aé'],
    ['bytes in chunks', '5f 41ff 40 5801fe ff', Uint8Array.of(255, 254)],
    ['items of indefinite length', 'bf 7f6161ff 9f 9fff 5fff bfff 8101 ff ff', { a: [[], bytes(''), {}, [1]] }],
    ['byte strings as keys', 'a2 42c3a9 01 5f4162ff 02', { é: 1, b: 2 }],
    ['other keys', 'a3 6161 01 02 03 4162 04', new Map().set('a', 1).set(2, 3).set(bytes('b'), 4)],
    ['a date as text', `c0 ${text('2024-02-29T01:00:00.5+01:00')}`, new Date('2024-02-29T00:00:00.500Z')],
    ['a bignum with leading zeros', 'c2 43 000001', 1n],
    ['a map that is marked as a Map', 'd90103 a1 6161 01', new Map([['a', 1]])],
    ['tagged bytes', 'd840 41 01', Uint8Array.of(1)],
    ['the self-description tag', 'd9d9f7 01', 1],
  ])('reads %s', async (_name, wire, value) => {
    expect(await readAll(codec, fromHex(wire))).toStrictEqual([value]);
  });

  test('keeps __proto__ as an ordinary key', async () => {
    const [value] = await readAll(codec, fromHex(`a1 ${text('__proto__')} a1 6161 01`));
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(Object.entries(value)).toEqual([['__proto__', { a: 1 }]]);
  });

  test('gives a byte string memory of its own', async () => {
    const [[value]] = await readAll(codec, fromHex('82 420102 03'));
    expect(new Uint8Array(value.buffer)).toEqual(Uint8Array.of(1, 2));
  });

  test.each([
    ['a record', 'd9dfff 83 19e000 816161 01', 0xdfff, [0xe000, ['a'], 1]],
    ['a packed table', 'd833 84 816161 80 80 01', 51, [['a'], [], [], 1]],
  ])('does not build %s from a tag', async (_name, wire, tag, value) => {
    expect(await readAll(codec, fromHex(wire))).toEqual([{ tag, value }]);
  });

  test.each([
    ['62 c328', 'expected UTF-8 in a text string or map key, got the bytes c3 28'],
    ['63 eda080', 'expected UTF-8'],
    ['7f 61c3 61a9 ff', 'expected whole UTF-8 characters in each chunk'],
    ['a2 6161 01 6161 02', 'expected distinct keys in a map, got "a" twice'],
    ['a2 4161 01 4161 02', 'got the bytes 61 twice'],
    ['a3 41e9 01 41ea 02 5f41e9ff 03', 'got the bytes e9 twice'],
    ['a2 01 01 01 02', 'got 1 twice'],
    ['f0', 'got the unassigned simple value 16'],
    ['c2 01', 'expected a byte string after tag 2, got an unsigned integer'],
    [`c0 ${text('2023-02-29T00:00:00Z')}`, 'expected an RFC 3339 date and time after tag 0, got "2023-02-29T'],
    [`c0 ${text('May 5')}`, 'got "May 5"'],
    ['c1 f6', 'expected seconds that a Date can hold after tag 1, got null'],
    ['c1 f97c00', 'got Infinity'],
    ['db ffffffffffffffff 00', 'expected a tag below 2^53, got 18446744073709551615'],
  ])('fails one read for the invalid %s, and goes on', async (wire, message) => {
    expect(await readCodes(codec, fromHex(`${wire} 07`))).toEqual(['EBADMSG', 7]);
    expect(await firstMessage(codec, fromHex(wire))).toContain(message);
  });

  test.each([
    ['1c', 'expected the first byte of an item, got 0x1c at offset 0'],
    ['82 01 3f', 'got 0x3f at offset 2'],
    ['df', 'got 0xdf'],
    ['ff', 'expected an item, got 0xff at offset 0'],
    ['9f 81 ff', 'expected an item, got 0xff at offset 2'],
    ['9f c1 ff', 'expected an item'],
    ['bf 01 ff', 'expected an item'],
    ['5f 7801 61', 'expected a break or a byte string of definite length, got 0x78 at offset 1'],
    ['7f 7f', 'expected a break or a text string of definite length'],
    ['f8 1f', 'expected a simple value from 32 up, got 0x1f at offset 1'],
  ])('ends the handle for the malformed %s', async (wire, message) => {
    expect(await readCodes(codec, fromHex(`07 ${wire}`), { end: false })).toEqual([7, 'fatal EBADMSG']);
    expect(await firstMessage(codec, fromHex(wire))).toContain(message);
  });

  test('says what a cut stream was expected to hold', async () => {
    expect(await readCodes(codec, fromHex('82 01 6261'))).toEqual(['fatal EPIPE']);
    expect(await firstMessage(codec, fromHex('82 01 6261'))).toMatch(/a CBOR item.*4 bytes/);
  });

  test.each(['81', '9f', 'a100', 'c6'])('refuses %s nested 513 times, at once', async (level) => {
    expect(await firstMessage(codec, fromHex(level.repeat(513)), { end: false })).toContain('deeper than 512');
  });

  test('reads 512 levels', async () => {
    const [value] = await readAll(codec, fromHex(`${'81'.repeat(511)}80`));
    expect(JSON.stringify(value)).toBe('['.repeat(512) + ']'.repeat(512));
  });

  test.each(['5a ffffffff', '7b ffffffffffffffff', '9a 10000000', 'bb 0000000100000000', '81 5f 5a ffffffff'])(
    'refuses the declared length in %s at once',
    async (wire) => {
      expect(await readCodes(codec, fromHex(wire), { end: false })).toEqual(['fatal ENOSPC']);
    },
  );

  test('counts the whole item against maxReadBuffer', async () => {
    const wire = fromHex('9f010203ff 9f01020304ff');
    expect(await readCodes(codec, wire, { maxReadBuffer: 5 })).toEqual([[1, 2, 3], 'fatal ENOSPC']);
  });
});

describe('cbor', () => {
  test('refuses an item whose parts would exhaust the memory', async () => {
    const [error] = await readChunks(cbor(), [joined([[0x9f], Buffer.alloc(2 ** 22, 0x40)])], { end: false });
    expect(error).toMatchObject({ code: 'ENOSPC', message: expect.stringContaining('more than 4194304') });
  });

  test('refuses a map with too many entries, declared or not', async () => {
    for (const stream of [fromHex('ba 00400001'), joined([[0xbf], Buffer.alloc(2 ** 23 + 1)])]) {
      const [error] = await readChunks(cbor(), [stream], { end: false });
      expect(error).toMatchObject({ code: 'ENOSPC', message: expect.stringContaining('4194304 entries in one map') });
    }
  });

  // Work that grew with the square of the size would take far longer than a test may.
  test('reads a long array that arrives in small pieces', async () => {
    const [value] = await readChunks(cbor(), cut(joined([[0x9f], Buffer.alloc(2_000_000, 1), [0xff]]), [100]));
    expect(value).toHaveLength(2_000_000);
  });

  test('writes and reads a bignum of two megabytes', async () => {
    const huge = (1n << 16_000_000n) - 12_345n;
    const [value] = await readChunks(cbor(), [cbor().encode(huge)]);
    expect(value === huge).toBe(true);
  });

  testOnNode('one codec serves many handles at once', async () => {
    const codec = cbor();
    const values = [[1, [2, 3]], { a: 'bcd' }];
    const peers = values.map((value) => {
      const [near, far] = socketPair();
      const handle = new Handle({ stream: near });
      return { handle, far, read: handle.read(codec), pieces: cut(codec.encode(value), [1]) };
    });
    while (peers.some(({ pieces }) => pieces.length > 0)) {
      for (const { far, pieces } of peers) far.write(pieces.shift() ?? bytes(''));
      await sleep(0);
    }
    expect(await Promise.all(peers.map(({ read }) => read))).toEqual(values);
    for (const { handle } of peers) handle.destroy();
  });

  test.each([
    ['a RegExp', 'd9524a 81 6161', 21066, ['a']],
    ['an Error', `d81b 83 ${text('Error')} a0 a0`, 27, ['Error', {}, {}]],
  ])('does not build %s', async (_name, wire, tag, value) => {
    expect(await readAll(cbor(), fromHex(wire))).toEqual([{ tag, value }]);
  });

  test('does not follow references', async () => {
    expect(await readAll(cbor(), fromHex('d81c 81 d81d00'))).toEqual([{ tag: 28, value: [{ tag: 29, value: 0 }] }]);
  });
});

describe('structured', () => {
  const roundTrip = async (value) => (await readChunks(structured(), [structured().encode(value)]))[0];

  test('keeps cycles through every container', async () => {
    const value = { list: [], map: new Map(), set: new Set() };
    value.list.push(value, value.list);
    value.map.set(value.map, value);
    value.set.add(value.set);
    const copy = await roundTrip(value);
    expect(copy.list[0]).toBe(copy);
    expect(copy.list[1]).toBe(copy.list);
    expect(copy.map.get(copy.map)).toBe(copy);
    expect(copy.set.has(copy.set)).toBe(true);
  });

  test('keeps what is shared, and keeps equal values apart', async () => {
    const parts = [new Date(5), Uint8Array.of(1), Float32Array.of(1), {}, {}, /a/, new ArrayBuffer(1), Object('a')];
    const [first, second] = await roundTrip([parts, [...parts]]);
    expect(second.map((part) => first.indexOf(part))).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  });

  test('keeps more references than 16 bits can number', async () => {
    const objects = Array.from({ length: 70_000 }, () => ({}));
    const [first, second] = await roundTrip([objects, [...objects]]);
    expect(new Set(first).size).toBe(70_000);
    expect(second.every((object, index) => object === first[index])).toBe(true);
  });

  test('never expands references, in either direction', async () => {
    const doubling = Array.from({ length: 200 }).reduce((inner) => [inner, inner], []);
    const copy = await roundTrip(doubling);
    expect(copy[0] === copy[1]).toBe(true);
    expect(structured().encode(copy).length).toBeLessThan(2000);
  });

  test('keeps the class, stack, cause and properties of an error, cycles too', async () => {
    class Late extends RangeError {}
    Late.prototype.name = 'Late';
    const error = Object.assign(new Late('m', { cause: new AggregateError([1], 'all') }), { code: 7 });
    error.self = error;
    const copy = await roundTrip(error);
    expect(Object.getPrototypeOf(copy)).toBe(RangeError.prototype);
    expect([copy.name, copy.message, copy.stack, copy.code]).toEqual(['Late', 'm', error.stack, 7]);
    expect(Object.keys(copy)).toEqual(['code', 'self']);
    expect(copy.self).toBe(copy);
    expect(copy.cause).toBeInstanceOf(AggregateError);
    expect(copy.cause.errors).toEqual([1]);
  });

  test('keeps a DOMException as an Error, and the class of an error of another realm', async () => {
    const [dom, foreign] = await roundTrip([new DOMException('m', 'AbortError'), runInNewContext('new TypeError()')]);
    expect([dom.name, dom.message]).toEqual(['AbortError', 'm']);
    expect(foreign).toBeInstanceOf(TypeError);
  });

  test('refuses billions of holes without filling them', () => {
    expect(() => structured().encode(new Array(2 ** 32 - 1))).toThrow('more than 4194304 holes');
  });

  test.each([
    ['a'.repeat(50_001), 'more than 100000 characters'],
    ['\\p{L}'.repeat(51), 'more than 100 \\p{…} escapes'],
  ])('limits the RegExps of one value together, case %#', async (source, message) => {
    const one = hex(structured().encode(new RegExp(source)));
    expect(await firstMessage(structured(), fromHex(`82 ${one} ${one}`))).toContain(message);
    expect(() => structured().encode([new RegExp(source), new RegExp(source)])).toThrow(message);
  });

  test("keeps an array's named properties, as structuredClone does", async () => {
    const rows = Object.assign([1, 2], { total: 40, '-1': 'a', 4294967295: 'b', '01': 'c', map: 'd' });
    rows.self = rows;
    // As many names as holes, so that counting the properties shows neither.
    const sparse = Object.assign(new Array(2), { 0: 1, name: 2 });
    for (const value of [rows, sparse, /(?<word>b)/d.exec('ab'), Object.assign([], { only: undefined })]) {
      const [copy, clone] = [await roundTrip(value), structuredClone(value)];
      expect(copy).toStrictEqual(clone);
      expect(Object.entries(copy)).toStrictEqual(Object.entries(clone));
    }
    const copy = await roundTrip(rows);
    expect(copy.self).toBe(copy);
  });

  test.each([
    ['first', 'd81c a2 01 02 6161 d81d00', [1, 'a']],
    ['after a reference to the map', 'd81c a2 6161 d81d00 01 02', ['a', 1]],
    ['binary', 'd81c bf 6161 d81d00 41ff 02 ff', ['a', Uint8Array.of(255)]],
  ])('reads a shared map whose key that is no string comes %s', async (_name, wire, keys) => {
    const [[map, again]] = await readAll(structured(), fromHex(`82 ${wire} d81d00`));
    expect([...map.keys()]).toEqual(keys);
    expect(map.get('a')).toBe(map);
    expect(again).toBe(map);
  });

  test('keeps an invalid Date', async () => {
    expect((await roundTrip(new Date(Number.NaN))).getTime()).toBeNaN();
  });

  test.each([
    ['d81d 00', 'expected a reference to an earlier shared value, got number 0'],
    ['d81c d81d 00', 'expected a reference to an earlier shared value'],
    ['82 d81c 4101 c2 d81d00', 'expected a byte string after tag 2, got a tag'],
    [`d81b 83 ${text('Array')} 80 a1 ${text('4000000000')} 01`, 'expected a name, got the index 4000000000'],
    [`d81b 83 ${text('Array')} 80 a1 ${text('length')} 01`, 'got "length" twice'],
    [`82 d81c 80 d81b 83 ${text('Array')} d81d00 a0`, 'expected an array after tag 27, got a tag'],
    ['d845 43 010203', 'expected a multiple of 2 bytes for Uint16Array, got 3'],
    ['d90102 82 01 01', 'expected distinct members in a set, got 1 twice'],
    ['d81f f6', 'expected undefined after tag 31'],
    ['d9524a 80', 'expected a source and flags after tag 21066'],
    ['d9524a 81 6128', 'Invalid regular expression'],
    ['d81b 80', 'expected a known type and its parts after tag 27, got neither'],
    [`d81b 82 ${text('Function')} 6161`, 'got "Function"'],
    [`82 d81c a0 d81b 83 ${text('Error')} d81d00 a0`, 'expected a map after tag 27, got a tag'],
    ['d90103 80', 'expected a map after tag 259, got an array'],
  ])('fails one read for %s', async (wire, message) => {
    const results = await readAll(structured(), fromHex(`${wire} 07`));
    expect(withCodes(results)).toEqual(['EBADMSG', 7]);
    expect(results[0].message).toContain(message);
  });
});
