import { int, lengthPrefixed } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { bytes, fromHex, hex, readChunks } from '../../../../../test/support/frames.js';

describe('int', () => {
  test.each([
    ['i8', -128, '80'],
    ['i8', 127, '7f'],
    ['i16be', -2, 'fffe'],
    ['i16le', 128, '8000'],
    ['i32be', -(2 ** 31), '80000000'],
    ['i32le', -256, '00ffffff'],
    ['i64be', -1, 'ffffffffffffffff'],
    ['i64be', 2 ** 53 - 1, '001fffffffffffff'],
    ['i64le', 1 - 2 ** 53, '010000000000e0ff'],
  ])('%s: %i is %s', async (format, value, wire) => {
    expect(hex(int(format).encode(value))).toBe(wire);
    expect(await readAll(int(format), fromHex(wire))).toEqual([value]);
  });

  test.each([
    ['i8', 128],
    ['i8', -129],
    ['i32be', 2 ** 31],
    ['i16le', 0.5],
    ['i64be', -(2 ** 53)],
    ['i64le', Number.NaN],
  ])('%s refuses to write %d', (format, value) => {
    expect(() => int(format).encode(value)).toThrow(RangeError);
  });

  test.each(['0020000000000000', 'ffe0000000000000', '8000000000000000'])('%s fails one read', async (wire) => {
    expect(await readCodes(int('i64be'), fromHex(`${wire} fffffffffffffff9`))).toEqual(['EBADMSG', -7]);
  });

  test('names itself when the stream is cut, and its formats when given another', async () => {
    expect(await firstMessage(int('i32le'), fromHex('0102'))).toContain('expected an i32le integer');
    expect(() => int('u8')).toThrow(/format must be .*i16be/);
  });
});

describe('a length that counts itself', () => {
  const counting = (format) => lengthPrefixed(format, { includesPrefix: true });

  test.each([
    ['u8', 0, '01'],
    ['u8', 254, 'ff'],
    ['u16le', 3, '0500'],
    ['u32be', 0, '00000004'],
    ['u64be', 1, '0000000000000009'],
    ['varint', 126, '7f'],
    ['varint', 127, '8101'],
    ['varint', 16_381, 'ff7f'],
    ['varint', 16_382, '818001'],
    ['ber', 127, '8101'],
    ['ber', 128, '8102'],
  ])('%s: %i bytes have the prefix %s', async (format, length, prefix) => {
    const payload = new Uint8Array(length).fill(7);
    const frame = counting(format).encode(payload);
    expect(hex(frame)).toBe(prefix + hex(payload));
    expect(await readChunks(counting(format), [frame, frame])).toEqual([payload, payload]);
  });

  test.each([
    ['u8', '00', 1],
    ['u32be', '00000003', 4],
    ['varint', '8100', 2],
  ])('%s: %s, which is less than its own size, loses the framing', async (format, wire, size) => {
    expect(await readCodes(counting(format), fromHex(wire), { end: false })).toEqual(['fatal EBADMSG']);
    expect(await firstMessage(counting(format), fromHex(wire))).toContain(`length of at least ${size}`);
  });

  test('is held to maxReadBuffer at once, and to its format when written', async () => {
    const results = await readCodes(counting('u8'), fromHex('036162 04'), { end: false, maxReadBuffer: 3 });
    expect(results).toEqual([bytes('ab'), 'fatal ENOSPC']);
    expect(() => counting('u8').encode(new Uint8Array(255))).toThrow('counts to 255, itself included');
  });

  test('is asked for with a boolean', () => {
    expect(hex(lengthPrefixed('u8', { includesPrefix: false }).encode('a'))).toBe('0161');
    expect(() => lengthPrefixed('u8', { includesPrefix: 1 })).toThrow('includesPrefix must be');
  });
});
