import {
  AnyEventError,
  chunk,
  Handle,
  json,
  jsonLines,
  lengthPrefixed,
  line,
  netstring,
  reader,
  regex,
  rest,
  sequence,
  sleep,
  socketPair,
  uint,
  until,
} from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.js';
import { firstMessage, readAll, readCodes } from '../../../../../test/support/codecs.js';
import { bytes, cut, readChunks } from '../../../../../test/support/frames.js';
import { text } from '../../../../../test/support/peers.js';

/** A reader of one byte that throws `error` for "!". */
const throwing = (error) =>
  reader((buffer) => {
    const taken = text(buffer.take(1));
    if (taken === '!') throw error;
    return taken || undefined;
  });

const alone = (inner) =>
  sequence(function* () {
    return yield* inner;
  });

describe('reader', () => {
  test('what a step takes is put back if it then waits', async () => {
    const pair = reader((buffer) => {
      const [first, second] = [buffer.take(1), buffer.take(1)];
      return second.length === 1 ? text(second) + text(first) : undefined;
    });
    expect(await readAll(pair, 'abcd')).toEqual(['ba', 'dc']);
  });

  test('only undefined means wait', async () => {
    const falsy = [0, null, false, ''];
    expect(
      await readAll(
        reader((buffer) => falsy[buffer.take(1)[0]]),
        [0, 1, 2, 3],
      ),
    ).toEqual(falsy);
  });

  test('a step can search, and sees the end of the stream', async () => {
    const field = reader((buffer) => {
      const at = buffer.indexOf('¶', 1);
      return at >= 0 ? text(buffer.take(at)) : buffer.ended ? text(buffer.take()) : undefined;
    });
    expect(await readAll(field, 'a¶b¶c')).toEqual(['a', '¶b', '¶c']);
  });

  test('state lasts for one frame', async () => {
    const counting = reader((buffer, frame) => {
      frame.state = [...(frame.state ?? []), buffer.length].filter(Boolean);
      return buffer.take(3).length === 3 ? frame.state : undefined;
    });
    expect(await readChunks(counting, ['a', 'b', 'c', 'de', 'f'])).toEqual([
      [1, 2, 3],
      [2, 3],
    ]);
  });

  test('expect refuses a declared length at once', async () => {
    const greedy = reader((buffer, frame) => frame.expect(buffer.take(1)[0] ?? 0));
    expect(await readCodes(greedy, [9], { maxReadBuffer: 9, end: false })).toEqual([]);
    expect(await readCodes(greedy, [10], { maxReadBuffer: 9, end: false })).toEqual(['fatal ENOSPC']);
  });

  test('expected names the frame', async () => {
    expect(
      await firstMessage(
        reader(() => {}, { expected: 'a header' }),
        'ab',
      ),
    ).toMatch(/^expected a header, .*2 bytes/);
  });

  test('an AnyEventError keeps its code and fatal, and any other error is a fatal EBADMSG', async () => {
    expect(await readCodes(throwing(new AnyEventError('EODD', 'odd')), 'a!b')).toEqual(['a', 'EODD', 'b']);
    expect(await readCodes(throwing(new AnyEventError('EODD', 'odd', { fatal: true })), '!b')).toEqual(['fatal EODD']);
    const cause = new Error('broken');
    expect(await readAll(throwing(cause), '!b')).toMatchObject([{ code: 'EBADMSG', fatal: true, cause }]);
  });
});

describe('sequence', () => {
  const counted = sequence(function* () {
    const lines = [];
    for (let left = yield* uint('u32be'); left > 0; left--) lines.push(yield* line());
    return lines;
  });

  test('an error that escapes is fatal, and keeps its code', async () => {
    expect(await readCodes(alone(json()), '{x}1')).toEqual(['fatal EBADMSG']);
    expect(await readCodes(alone(throwing(new AnyEventError('EODD', 'odd'))), '!b')).toEqual(['fatal EODD']);
    expect(await readCodes(alone(throwing('text')), '!b')).toEqual(['fatal EBADMSG']);
  });

  test("the body may catch a step's error", async () => {
    const lenient = sequence(function* () {
      try {
        return yield* jsonLines();
      } catch (error) {
        return `skipped ${error.code}`;
      }
    });
    expect(await readAll(lenient, 'x\n1\n')).toEqual(['skipped EBADMSG', 1]);
  });

  test('the limit is for the whole frame', async () => {
    expect(await readCodes(counted, '\0\0\0\x02a\nb\n', { maxReadBuffer: 8 })).toEqual([['a', 'b']]);
    expect(await readCodes(counted, '\0\0\0\x02a\nb\n', { maxReadBuffer: 7 })).toEqual(['fatal ENOSPC']);
  });

  test('a cut frame names the step that waited, and counts every byte of the frame', async () => {
    expect(await firstMessage(counted, '\0\0\0\x02a\n')).toMatch(/^expected a line, .* 6 bytes left/);
  });

  test('a peer cannot nest a recursive format without bound', async () => {
    const tree = sequence(function* () {
      return (yield* uint('u8')) ? 1 + (yield* tree) : 0;
    });
    expect(await readChunks(tree, [[...Array(5000).fill(1), 0]])).toEqual([5000]);
    expect(await readChunks(tree, [Array(20_000).fill(1)])).toMatchObject([{ code: 'EBADMSG', fatal: true }]);
  });

  testOnNode('an unfinished one has consumed nothing, and runs its finally when it is overtaken', async () => {
    const [near, far] = socketPair();
    const handle = new Handle({ stream: near });
    let cleanups = 0;
    const pair = sequence(function* () {
      try {
        return [yield* line(), yield* line()];
      } finally {
        cleanups++;
      }
    });
    const read = handle.read(pair);
    far.write(bytes('a\n'));
    while (near.unread > 0) await sleep(0);
    expect(text(handle.readBuffer.peek())).toBe('a\n');

    const overtaken = [];
    handle.unshiftRead(line(), (first) => overtaken.push(first, cleanups));
    far.write(bytes('b\nc\n'));
    expect(await read).toEqual(['b', 'c']);
    expect(overtaken).toEqual(['a', 1]);
    handle.destroy();
  });

  test('each step runs once, however the frame is cut', async () => {
    let steps = 0;
    const hundred = sequence(function* () {
      for (let left = 100; left > 0; left--) steps += (yield* line()).length;
      return steps;
    });
    expect(await readChunks(hundred, cut('x\n'.repeat(100), [1]))).toEqual([100]);
  });
});

// Scanning the whole buffer again for each piece would read 160 GB, and take far longer than a test may.
describe('a frame of 16 MB in 20,000 pieces', () => {
  const body = 'x'.repeat(16_000_000);
  for (const [name, inner, stream] of [
    ['line', line(), () => `${body}\n`],
    ['until', until('xy'), () => `${body}xy`],
    ['json', json(), () => `"${body}"`],
    ['jsonLines', jsonLines(), () => `"${body}"\n`],
    ['netstring', netstring(), () => netstring().encode(body)],
    ['lengthPrefixed', lengthPrefixed('ber'), () => lengthPrefixed('ber').encode(body)],
    ['chunk', chunk(body.length), () => body],
    ['rest', rest(), () => body],
    ['regex with skip', regex(/y/, { skip: /^x+/ }), () => `${body.slice(1)}y`],
  ]) {
    test(`is read by ${name}, in a sequence`, async () => {
      const [frame] = await readChunks(alone(inner), cut(stream(), [800]));
      expect((frame.text ?? frame).length).toBe(body.length);
    });
  }
});
