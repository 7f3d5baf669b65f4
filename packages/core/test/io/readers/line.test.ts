import { chunk, line, sequence } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { bytes, cut, fromHex, joined, readChunks, withCodes } from '../../../../../test/support/frames.js';

const utf16le = (text) => Buffer.from(text, 'utf16le');
const utf16be = (text) => utf16le(text).swap16();

describe('line ends', () => {
  test.each([
    ['LF and CRLF end a line', undefined, 'a\nb\r\n\n\r\n', ['a', 'b', '', '']],
    ['a bare CR does not', undefined, 'a\rb\r\r\n', ['a\rb\r']],
    ['a given LF keeps the CR', { eol: '\n' }, 'a\r\n', ['a\r']],
    ['a given CRLF keeps a bare LF', { eol: '\r\n' }, 'a\nb\r\n', ['a\nb']],
    ['eol may overlap itself', { eol: 'aab' }, 'xaaabaab', ['xa', '']],
    ['eol may be any text', { eol: '¶' }, 'é¶ü¶', ['é', 'ü']],
    ['a RegExp sees characters, not bytes', { eol: /[¶;]/g }, 'ö¶b;', ['ö', 'b']],
    ['an empty match is no line end', { eol: /;?/ }, 'ab;', ['ab']],
    ['partial gives the last line', { partial: true }, 'a\nb\r', ['a', 'b\r']],
    ['partial adds no empty line', { partial: true }, 'a\n', ['a']],
  ])('%s', async (_, options, data, lines) => {
    expect(await readAll(line(options), data)).toEqual(lines);
  });

  test('a last line with no end is EPIPE, and the message names the option that reads it', async () => {
    expect(await readCodes(line(), 'a\nbc')).toEqual(['a', 'fatal EPIPE']);
    expect(await firstMessage(line(), 'a\nbc')).toMatch(/expected a line end.*partial: true.*2 bytes left: "bc"/);
    expect(await firstMessage(line(), 'a\rb\r')).toContain("eol: '\\r'");
  });

  test('a line over maxReadBuffer is ENOSPC, finished or not, and many short ones are not', async () => {
    const options = { maxReadBuffer: 4, end: false };
    expect(await readCodes(line(), 'abc\nabc\nabcd\n', options)).toEqual(['abc', 'abc', 'fatal ENOSPC']);
    expect(await firstMessage(line(), 'abcde', options)).toMatch(/at most 4 bytes \(maxReadBuffer\).* 5 or more/);
  });

  test.each([1000, 16_385, 65_536, 1_000_000])('many lines, some bad or long, in chunks of %i', async (size) => {
    const lines = Array.from({ length: 6000 }, (_, n) =>
      ['a', 'é', '☃', '😀'][n % 4].repeat(n === 99 ? 30_000 : n % 23),
    );
    const isBad = (n) => n % 2500 === 1;
    const stream = joined(lines.map((text, n) => (isBad(n) ? [0xff, 10] : `${text}${n % 3 ? '\n' : '\r\n'}`)));
    const results = withCodes(await readChunks(line(), cut(stream, [size])));
    expect(results).toEqual(lines.map((text, n) => (isBad(n) ? 'EBADMSG' : text)));
  });

  test('lines may alternate with binary frames', async () => {
    const record = sequence(function* () {
      return [yield* line(), (yield* chunk(2))[1]];
    });
    const stream = joined(['é\n', 'ü', '☃\n', '\n\n', 'x\n', [0xff, 0xfe]]);
    expect(await readAll(record, stream)).toEqual([
      ['é', 0xbc],
      ['☃', 10],
      ['x', 0xfe],
    ]);
  });
});

describe('encodings', () => {
  test.each([
    ['utf-8', bytes],
    ['utf-16le', utf16le],
    ['utf-16be', utf16be],
  ])('%s: a byte-order mark is skipped at the start of the stream, and only there', async (encoding, encode) => {
    expect(await readAll(line({ encoding }), encode('\ufeffa\r\n\ufeff😀\n'))).toEqual(['a', '\ufeff😀']);
    expect(await readAll(line({ encoding }), encode('\ufeff\ufeff\n'))).toEqual(['\ufeff']);
    expect(await readAll(line({ encoding }), encode('\ufeff'))).toEqual([]);
    expect(await readAll(line({ encoding, partial: true }), encode('\ufeff'))).toEqual([]);
  });

  test.each([
    ['UTF-16 whose characters hold the byte of LF', 'utf-16le', utf16le('\u0a15\u0100\u010a\n'), '\u0a15\u0100\u010a'],
    ["UTF-16 that starts like UTF-8's mark", 'utf-16le', utf16le('\ubbefa\n'), '\ubbefa'],
    ['Latin-1', 'latin1', fromHex('ff fe e9 0a'), 'ÿþé'],
    ["Windows-1252's own characters", 'windows-1252', fromHex('80 93 9f 0d 0a'), '€“Ÿ'],
    ['Shift JIS', 'shift_jis', fromHex('83 5c 0a'), 'ソ'],
    ['a real U+FFFD', 'UTF8', bytes('\ufffd\n'), '\ufffd'],
  ])('reads %s', async (_, encoding, data, text) => {
    expect(await readAll(line({ encoding }), data)).toEqual([text]);
  });

  test.each(['e9', 'c080', 'eda080', 'f09f98'])(
    'the invalid UTF-8 %s fails one read, naming the option',
    async (bad) => {
      const stream = joined(['a\n', fromHex(bad), '\nb\n']);
      expect(await readCodes(line(), stream)).toEqual(['a', 'EBADMSG', 'b']);
      expect(await firstMessage(line(), stream)).toMatch(/expected UTF-8 text, but got "\\x.*`encoding` option/);
    },
  );

  test('a lone surrogate in UTF-16 fails one read', async () => {
    expect(await readCodes(line({ encoding: 'utf-16le' }), utf16le('\ud800\nb\n'))).toEqual(['EBADMSG', 'b']);
  });

  test.each([
    ['utf-8', 'utf-16le', utf16le],
    ['utf-8', 'utf-16be', utf16be],
    ['utf-16le', 'utf-16be', utf16be],
    ['utf-16le', 'utf-8', bytes],
  ])('reading as %s gives no line of %s, and names its mark', async (encoding, actual, encode) => {
    const results = await readAll(line({ encoding }), encode('\ufeffa\nb\n'));
    expect(results).not.toEqual([]);
    for (const { message } of results) expect(message).toContain(`line({ encoding: '${actual}' })`);
  });
});

describe('writing lines', () => {
  test.each([
    [undefined, 'a\rb', 'a\rb\n'],
    [undefined, '', '\n'],
    [{ eol: '\r\n' }, 'a\nb', 'a\nb\r\n'],
    [{ eol: '\0' }, 'é', 'é\0'],
    [{ eol: /\r?\n/ }, 'a', 'a\n'],
    [{ eol: /\r\n/ }, 'a', 'a\r\n'],
  ])('with %o, %j is %j', (options, value, wire) => {
    expect(bytes(line(options).encode(value))).toEqual(bytes(wire));
  });

  test.each([
    [undefined, 'a\nb', /one line/],
    [undefined, 'a\r', /one line/],
    [{ eol: '--' }, 'a-', /one line/],
    [{ eol: /;/ }, 'a', /one line/],
    [undefined, '\ud800', /lone surrogate/],
    [undefined, 5, /value must be a string, not 5/],
    [{ encoding: 'latin1' }, 'a', /encoding must be 'utf-8' for writing/],
  ])('with %o, %j is refused', (options, value, message) => {
    expect(() => line(options).encode(value)).toThrow(message);
  });
});

test.each([
  [{ eol: '' }, RangeError, 'eol'],
  [{ eol: 10 }, TypeError, 'eol'],
  [{ eol: '\\', encoding: 'shift_jis' }, RangeError, 'eol'],
  [{ encoding: 'klingon' }, RangeError, 'encoding'],
  [{ partial: 1 }, TypeError, 'partial'],
])('line(%o) throws, and names the option', (options, type, name) => {
  expect(() => line(options)).toThrow(type);
  expect(() => line(options)).toThrow(`${name} must be`);
});
