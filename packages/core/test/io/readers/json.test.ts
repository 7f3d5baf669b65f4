import { json, jsonLines, line, sequence } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { bytes, joined } from '../../../../../test/support/frames.js';

describe.each([
  ['json', json],
  ['jsonLines', jsonLines],
])('%s', (_, codec) => {
  test('reads every kind of value, the falsy ones too', async () => {
    const stream = '0\nnull\nfalse\n""\n-1.5e3\n[]\n{"a":"\\\\"}\ntrue';
    expect(await readAll(codec(), stream)).toEqual([0, null, false, '', -1500, [], { a: '\\' }, true]);
  });

  test('skips a byte-order mark at the start of the stream, and only there', async () => {
    expect(await readCodes(codec(), '\ufeff \n1\n\ufeff2\n3')).toEqual([1, 'EBADMSG', 3]);
  });

  test.each(['', '\ufeff', ' \r\n\t'])('%j is no frame, and no error', async (stream) => {
    expect(await readAll(codec(), stream)).toEqual([]);
  });

  test('white space between frames does not count against maxReadBuffer', async () => {
    const gap = '\r\n'.repeat(20);
    const stream = `${gap}[1]\n${gap}[1,2,3]\n`;
    expect(await readCodes(codec(), stream, { maxReadBuffer: 4 })).toEqual([[1], 'fatal ENOSPC']);
  });

  test('invalid JSON fails one read, and the message shows it', async () => {
    expect(await readCodes(codec(), '{oops}\n01\n[2]')).toEqual(['EBADMSG', 'EBADMSG', [2]]);
    const [error] = await readAll(codec(), '{oops}\n');
    expect(error.message).toContain('expected JSON, but got "{oops}"');
    expect(error.cause).toBeInstanceOf(SyntaxError);
  });

  test('invalid UTF-8 fails one read, and is never U+FFFD', async () => {
    const stream = Buffer.from('"é"\n1', 'latin1');
    expect(await readCodes(codec(), stream)).toEqual(['EBADMSG', 1]);
    expect(await firstMessage(codec(), stream)).toMatch(/expected UTF-8 text.*encoding/);
  });

  test('UTF-16 is named, with or without its mark', async () => {
    expect(await firstMessage(codec(), Buffer.from('\ufeff{}\n', 'utf16le'))).toContain('UTF-16LE byte-order mark');
    expect(await firstMessage(codec(), Buffer.from('{}\n', 'utf16le'))).toContain('UTF-16');
  });

  test("uses the caller's coder, whose errors fail one read", async () => {
    const coder = { parse: BigInt, stringify: String };
    const stream = joined([codec(coder).encode(2n ** 70n), 'x\n7']);
    expect(await readCodes(codec(coder), stream)).toEqual([2n ** 70n, 'EBADMSG', 7n]);
    expect(() => codec({ parse: BigInt })).toThrow('coder.stringify must be a function');
  });

  test('refuses to write what has no JSON text', () => {
    for (const value of [undefined, () => {}, 1n]) expect(() => codec().encode(value)).toThrow(TypeError);
  });
});

describe('json', () => {
  test('needs nothing between texts, and ignores brackets in strings', async () => {
    expect(await readAll(json(), '{"a":"}\\""}[1]"]"7[\n]')).toEqual([{ a: '}"' }, [1], ']', 7, []]);
  });

  test('gives a finished text without waiting for more, but waits for the end of a number', async () => {
    expect(await readAll(json(), '{}"a"12', { end: false })).toEqual([{}, 'a']);
  });

  test('writes a space after a number or literal, and nothing after other values', () => {
    const wire = joined([0, null, true, 'é', [1], { a: 1 }].map((value) => json().encode(value)));
    expect(wire).toEqual(bytes('0 null true "é"[1]{"a":1}'));
  });

  test('consumes that one space, and no other', async () => {
    const pair = sequence(function* () {
      return [yield* json(), yield* line()];
    });
    expect(await readAll(pair, '1  a\n[] b\n')).toEqual([
      [1, ' a'],
      [[], ' b'],
    ]);
  });

  test.each(['{"a":[1]', '"abc', 'tru', '1e', '-'])('the cut text %s is EPIPE', async (stream) => {
    expect(await readCodes(json(), stream)).toEqual(['fatal EPIPE']);
    expect(await firstMessage(json(), stream)).toMatch(
      new RegExp(`expected a JSON text.* ${stream.length} bytes? left`),
    );
  });
});

describe('jsonLines', () => {
  test('a broken line never swallows the next', async () => {
    expect(await readCodes(jsonLines(), '{"a":\r\n\r\n1 2\n"b\n[3]')).toEqual(['EBADMSG', 'EBADMSG', 'EBADMSG', [3]]);
  });

  test.each(['{}\r{}\r', '[\n  1\n]\n'])('points to json() for %j', async (stream) => {
    expect(await firstMessage(jsonLines(), stream)).toContain(
      'json() reads texts that span lines, or end in a bare CR',
    );
  });

  test('writes one line for each value', () => {
    expect(joined([0, { a: 'b\n' }].map((value) => jsonLines().encode(value)))).toEqual(bytes('0\n{"a":"b\\n"}\n'));
  });

  test('refuses a text of several lines', () => {
    const indenting = { parse: JSON.parse, stringify: (value) => JSON.stringify(value, null, 2) };
    expect(() => jsonLines(indenting).encode([1])).toThrow('must fit on one line');
  });
});
