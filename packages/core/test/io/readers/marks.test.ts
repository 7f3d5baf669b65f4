// With no `encoding`, a file or pipe that starts with a UTF-16 mark is read as UTF-16.
import { openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { chunk, Handle, json, jsonLines, line, openFd, sequence } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { testOn } from '../../../../../test/support/backends.js';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { cut, fromHex, hex, joined, readChunks, withCodes } from '../../../../../test/support/frames.js';
import { tcpPair } from '../../../../../test/support/peers.js';
import { program, scratchFolder } from '../../../../../test/support/program.js';

const PIPE = { kind: 'pipe' };
const little = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const big = (text) => little(text).swap16();

const READERS = [
  ['line', line()],
  ['line with partial', line({ partial: true })],
  ['line with an eol', line({ eol: '¶' })],
  ['line with a RegExp', line({ eol: /\r?\n/ })],
  ['json', json()],
  ['jsonLines', jsonLines()],
];

/** Among them, characters of which one byte is that of a line end, a space, a quote, a backslash or a bracket. */
const PIECES = [
  ...'\n\n\r ¶"\\[]{},1é😀\ufeff\u010a\u0a0d\u2020\u225c\u5c22\u5d7b',
  '\r\n',
  '"a"',
  'null',
  '{"k":[2]}',
];
const texts = fc.array(fc.constantFrom(...PIECES, `"${'x\\"'.repeat(100)}"`), { maxLength: 25, size: 'max' });
const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1, maxLength: 3 });

describe.each([
  ['UTF-16LE', little],
  ['UTF-16BE', big],
])('a pipe in %s', (_, encode) => {
  test.each(READERS)('gives %s what the same text in UTF-8 does, however it is cut', (_name, reader) =>
    fc.assert(
      fc.asyncProperty(texts, sizes, async (pieces, lengths) => {
        const text = pieces.join('');
        const expected = withCodes(await readChunks(reader, [`\ufeff${text}`]));
        expect(await readCodes(reader, encode(text), PIPE)).toEqual(expected);
        expect(withCodes(await readChunks(reader, cut(encode(text), lengths), PIPE))).toEqual(expected);
      }),
      { seed: 1, numRuns: 40 },
    ),
  );

  test('is read by readers that take turns', async () => {
    const record = sequence(function* () {
      return [yield* line(), yield* json(), yield* line(), yield* jsonLines()];
    });
    const records = await readAll(record, encode('name\r\n7 rest\n[1]\n'.repeat(2)), PIPE);
    expect(records).toEqual(Array(2).fill(['name', 7, 'rest', [1]]));
  });

  test.each([[line()], [json()], [jsonLines()]])('fails one read for a lone surrogate, case %#', async (reader) => {
    const results = await readCodes(reader, encode('"\ud800"\n1\n'), PIPE);
    expect(results.map(String)).toEqual(['EBADMSG', '1']);
  });

  test.each([[line()], [json()], [jsonLines()]])('notices half a character at the end, case %#', async (reader) => {
    const results = await readCodes(reader, joined([encode('[]\n'), ' ']), PIPE);
    expect(results.slice(1)).toEqual(['fatal EPIPE']);
  });

  test('counts bytes against maxReadBuffer, but no mark or white space', async () => {
    const stream = encode(`${' '.repeat(30)}[1]${'\n'.repeat(30)}[12]`);
    expect(await readCodes(json(), stream, { ...PIPE, maxReadBuffer: 6 })).toEqual([[1], 'fatal ENOSPC']);
  });

  test("is refused by encoding: 'utf-8', also after another reader has followed the mark", async () => {
    const strict = line({ encoding: 'utf-8' });
    const both = sequence(function* () {
      return [yield* line(), yield* strict];
    });
    for (const reader of [strict, both]) {
      expect(await firstMessage(reader, encode('a\nb\n'), PIPE)).toMatch(/starts with a UTF-16.E byte-order mark/);
    }
  });
});

test('one reader serves pipes of every encoding, and still writes UTF-8', async () => {
  const codec = line();
  for (const stream of [little('é\n'), big('é\n'), 'é\n', '\ufeffé\n', little('é\n')]) {
    expect(await readAll(codec, stream, PIPE)).toEqual(['é']);
    expect(hex(codec.encode('é'))).toBe('c3a90a');
  }
});

test('a mark counts only at the start, and only for a reader of text', async () => {
  expect(await readCodes(line(), joined(['a\n', big('b\n'), 'c\n']), PIPE)).toEqual(['a', 'EBADMSG', 'c']);
  const afterMagic = sequence(function* () {
    yield* chunk(2);
    return yield* line();
  });
  expect(await readAll(afterMagic, fromHex('fffe 610a'), PIPE)).toEqual(['a']);
});

test('a short first line of a pipe does not wait for more', async () => {
  expect(await readAll(line(), '\n', { ...PIPE, end: false })).toEqual(['']);
  expect(await readAll(line(), little('\n'), { ...PIPE, end: false })).toEqual(['']);
});

test.each([[line()], [json()], [jsonLines()]])('UTF-32 does not pass for UTF-16, case %#', async (reader) => {
  const results = await readAll(reader, fromHex('fffe0000 31000000 0a000000'), PIPE);
  expect(results).not.toEqual([]);
  for (const { message } of results) expect(message).toContain('UTF-32LE byte-order mark, so convert it');
});

describe.each([
  ['node', nodeBackend],
  ['pure', pureBackend],
])('on %s', (backend, create) => {
  testOn(create)('a file is read', async () => {
    const path = join(scratchFolder(), 'export.jsonl');
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, name: 'Zoë 😀' }));
    writeFileSync(path, little(rows.map((row) => `${JSON.stringify(row)}\r\n`).join('')));
    for (const reader of [json(), jsonLines()]) {
      using handle = new Handle({ stream: openFd(openSync(path, 'r')) });
      const found = [];
      for await (const row of handle.frames(reader)) found.push(row);
      expect(found).toEqual(rows);
    }
  });

  test("standard input and a child's output are read", async () => {
    const { child, done } = program(
      `const { stdio } = await ae.spawn(['printf', '\\\\376\\\\377\\\\000b\\\\000\\\\n']);
      for (const each of [ae.openFd(0), stdio]) console.log(await new ae.Handle({ stream: each }).read(ae.line()));`,
      { backend },
    );
    child.stdin.end(little('Zoë\r\n'));
    expect(await done).toMatchObject({ code: 0, stdout: 'Zoë\nb\n', stderr: '' });
  });

  testOn(create)("a socket's peer cannot choose the encoding", async () => {
    const [near, far] = await tcpPair();
    using handle = new Handle({ stream: near });
    far.write(little('QUIT\n'));
    await expect(handle.read(line())).rejects.toThrow("line({ encoding: 'utf-16le' })");
    far.close();
  });
});

test('a blocking script reads UTF-16 from standard input', async () => {
  const source = 'console.log(new ae.Handle({ stream: ae.openFd(0) }).read(ae.json()).recv());';
  const { child, done } = program(source, { backend: 'pure' });
  child.stdin.end(big('"Zoë"'));
  expect(await done).toMatchObject({ code: 0, stdout: 'Zoë\n', stderr: '' });
});
