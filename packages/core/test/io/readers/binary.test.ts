import { chunk, lengthPrefixed, netstring, regex, rest, sequence, tlsDetect, uint, until } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { bytes, fromHex, hex, joined, readChunks } from '../../../../../test/support/frames.js';

const OPEN = { end: false };

describe('uint', () => {
  test.each([
    ['u8', 255, 'ff'],
    ['u16be', 0x1234, '1234'],
    ['u16le', 0x1234, '3412'],
    ['u32be', 0xf1020304, 'f1020304'],
    ['u32le', 0xf1020304, '040302f1'],
    ['u64be', 2 ** 53 - 2, '001ffffffffffffe'],
    ['u64le', 2 ** 53 - 2, 'feffffffffff1f00'],
    ['ber', 0, '00'],
    ['ber', 127, '7f'],
    ['ber', 300, '822c'],
    ['ber', 2 ** 53 - 1, '8fffffffffffff7f'],
    ['varint', 0, '00'],
    ['varint', 128, '8001'],
    ['varint', 300, 'ac02'],
    ['varint', 2 ** 53 - 1, 'ffffffffffffff0f'],
  ])('%s: %i is %s', async (format, value, wire) => {
    expect(hex(uint(format).encode(value))).toBe(wire);
    expect(await readAll(uint(format), fromHex(wire))).toEqual([value]);
  });

  test.each([
    ['u8', 256],
    ['u16le', -1],
    ['u32be', 1.5],
    ['u64be', 2 ** 53],
    ['ber', Number.NaN],
  ])('%s refuses to write %d', (format, value) => {
    expect(() => uint(format).encode(value)).toThrow(RangeError);
  });

  test('a value that a number cannot hold fails one read', async () => {
    const stream = fromHex('0020000000000000 0000000000000007');
    expect(await readCodes(uint('u64be'), stream)).toEqual(['EBADMSG', 7]);
    expect(await firstMessage(uint('u64be'), stream)).toMatch(/below 2\^53, but got about 9007199254740992/);
  });

  test.each(['ber', 'varint'])('a %s that never ends loses the framing', async (format) => {
    const stream = fromHex('80'.repeat(10));
    expect(await readCodes(uint(format), stream, OPEN)).toEqual(['fatal EBADMSG']);
    expect(await firstMessage(uint(format), stream)).toContain('of at most 10 bytes, but got "\\x80');
  });
});

describe('lengthPrefixed', () => {
  test.each([
    ['u8', 'c8'],
    ['u16be', '00c8'],
    ['u16le', 'c800'],
    ['u32be', '000000c8'],
    ['u32le', 'c8000000'],
    ['u64be', '00000000000000c8'],
    ['u64le', 'c800000000000000'],
    ['ber', '8148'],
    ['varint', 'c801'],
  ])('%s counts the bytes of a string as %s', (format, prefix) => {
    expect(hex(lengthPrefixed(format).encode('é'.repeat(100)))).toBe(prefix + 'c3a9'.repeat(100));
  });

  test('refuses a value that its prefix cannot count', () => {
    expect(lengthPrefixed('u16be').encode(new Uint8Array(65_535))).toHaveLength(65_537);
    expect(() => lengthPrefixed('u16be').encode(new Uint8Array(65_536))).toThrow(/has 65536 bytes.*counts to 65535/);
  });

  test.each([
    ['u32be', 'ffffffff'],
    ['u64le', 'ffffffffffffffff'],
    ['varint', 'ffffffff7f'],
  ])('a huge %s length is ENOSPC at once', async (format, wire) => {
    expect(await readCodes(lengthPrefixed(format), fromHex(wire), OPEN)).toEqual(['fatal ENOSPC']);
  });

  test('a cut frame says how long it should have been', async () => {
    expect(await firstMessage(lengthPrefixed('u8'), '\x05ab')).toMatch(/its 5 bytes.* 3 bytes left: "\\x05ab"/);
  });
});

describe('netstring', () => {
  test('counts bytes, and may hold anything', async () => {
    const values = ['', 'é', '1:a,'];
    expect(joined(values.map((value) => netstring().encode(value)))).toEqual(bytes('0:,2:é,4:1:a,,'));
    expect(await readAll(netstring(), '0:,2:é,4:1:a,,')).toEqual(values.map((value) => bytes(value)));
  });

  test.each([
    ['01', /no leading zero.*but got "01"/],
    [':', /digits.*but got ":"/],
    ['-', /but got "-"/],
    ['1 ', /colon, but got "1 "/],
    ['3:abc;', /expected a comma after a netstring's 3 bytes, but got "3:abc;"/],
  ])('%j loses the framing, at once', async (stream, message) => {
    expect(await readCodes(netstring(), stream, OPEN)).toEqual(['fatal EBADMSG']);
    expect(await firstMessage(netstring(), stream)).toMatch(message);
  });

  test('a huge length is ENOSPC before its colon', async () => {
    expect(await readCodes(netstring(), '999999999', OPEN)).toEqual(['fatal ENOSPC']);
  });

  test('a cut frame says how long it should have been', async () => {
    expect(await firstMessage(netstring(), '5:ab')).toMatch(/a netstring of 5 bytes.* 4 bytes left/);
  });
});

test.each([
  ['netstring', netstring()],
  ['lengthPrefixed', lengthPrefixed('u8')],
])('%s refuses what is neither bytes nor encodable text', (_, codec) => {
  expect(() => codec.encode('\ud800')).toThrow('lone surrogate');
  expect(() => codec.encode([1])).toThrow('value must be a Uint8Array or a string');
});

describe('chunk, until and rest', () => {
  test('chunk gives exactly its length', async () => {
    expect(await readCodes(chunk(2), 'abcde')).toEqual([bytes('ab'), bytes('cd'), 'fatal EPIPE']);
    expect(await firstMessage(chunk(2), 'a')).toBe('expected 2 bytes, but the stream ended with 1 byte left: "a"');
    expect(await readCodes(chunk(5), 'a', { maxReadBuffer: 4, ...OPEN })).toEqual(['fatal ENOSPC']);
  });

  test('until consumes its delimiter, and keeps a copy of it', async () => {
    const delimiter = bytes('\r\n');
    const reader = until(delimiter);
    delimiter.fill(0);
    expect(await readCodes(reader, 'a\r\r\n\r\nb\r')).toEqual([bytes('a\r'), bytes(''), 'fatal EPIPE']);
    expect(await firstMessage(reader, 'b')).toContain('expected bytes up to "\\x0d\\x0a"');
  });

  test('rest waits for the end, within the limit', async () => {
    expect(await readAll(rest(), 'abc', OPEN)).toEqual([]);
    expect(await readAll(rest(), 'abc', { maxReadBuffer: 3 })).toEqual([bytes('abc')]);
    expect(await readCodes(rest(), 'abcd', { maxReadBuffer: 3, ...OPEN })).toEqual(['fatal ENOSPC']);
  });
});

describe('regex', () => {
  test('gives the text up to the end of the match, one character for each byte', async () => {
    const [first, second] = await readAll(regex(/<(\d)>/g), 'é<1><2>');
    expect([first.text, first.match[1], first.match.index]).toEqual(['\xc3\xa9<1>', '1', 2]);
    expect(second.text).toBe('<2>');
  });

  test('reject loses the framing, unless accept has matched', async () => {
    const number = regex(/^\d+ /, { reject: /[^\d ]/ });
    const [frame, error] = await readAll(number, '12 3x', OPEN);
    expect(frame.text).toBe('12 ');
    expect(error).toMatchObject({ code: 'EBADMSG', fatal: true });
    expect(error.message).toBe('expected text that matches /^\\d+ / and not /[^\\d ]/, but got "3x"');
  });

  test('what was skipped is not searched again, and is still part of the frame', async () => {
    const [{ text, match }] = await readChunks(regex(/^b/d, { skip: /^a+/ }), ['aa', 'a', 'b']);
    expect([text, match.index, match.indices[0]]).toEqual(['aaab', 3, [3, 4]]);
  });
});

test.each([
  ['160301', { major: 3, minor: 1 }],
  ['47', false],
  ['1602', false],
  ['1603', false],
])('tlsDetect takes %s for %o, and consumes nothing', async (wire, detected) => {
  const both = sequence(function* () {
    return [yield* tlsDetect(), hex(yield* rest())];
  });
  expect(await readAll(both, fromHex(wire))).toEqual([[detected, wire]]);
});

test.each([
  [() => chunk(-1), 'length must be'],
  [() => until(''), 'delimiter must not be empty'],
  [() => uint('u24'), 'format must be one of'],
  [() => lengthPrefixed(), 'format must be one of'],
  [() => regex('a'), 'accept must be a RegExp'],
  [() => regex(/a/, { skip: 'b' }), 'skip must be a RegExp'],
])('wrong argument %# is named', (make, message) => {
  expect(make).toThrow(message);
});
