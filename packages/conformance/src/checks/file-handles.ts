// Open files, their streams, and files that are slow or broken.
import { all, type Future, line, runCommand, sleep, withTimeout } from '@anyevent/core';
import { type FileHandle, open, readFile, writeFile } from '@anyevent/core/fs';
import { ensure, equal, equalBytes } from '../harness/assert.js';
import { decode, testBytes } from '../harness/bytes.js';
import type { Check } from '../harness/check.js';
import { failsOn, failureOf, fileCheck, type Steps } from '../harness/files.js';
import { builtin } from '../harness/host.js';
import { readAll, readText, waitTurns } from '../harness/waiting.js';

/** Runs a shell script in which `$0` is `path`. */
function shell(script: string, path: string): Future<unknown> {
  return runCommand(['sh', '-c', script, path]);
}

/** Opens a named pipe for writing, and waits until its only reader has gone. */
function* openBrokenPipe(path: string): Steps<FileHandle> {
  const [file] = yield* all([open(path, 'w'), shell(': < "$0"', path)]);
  return file;
}

export const fileHandleChecks: Check[] = [
  fileCheck('operations on an open file keep the order of the calls', [], function* (at) {
    const file = yield* open(at('data'), 'w+');
    const writes = [file.write('hello '), file.write('J', 0), file.write('wörld')];
    const [whole, , stats] = yield* all([file.read(2 ** 40, 0), file.truncate(5), file.stat(), file.sync(), ...writes]);
    equal([decode(whole), stats.size], ['Jello wörld', 5], 'the content, and the size after truncating');
    yield* file.close();
    const reader = yield* open(at('data'));
    const pieces = yield* all([reader.read(2), reader.read(2, 3), reader.read(0), reader.read(9), reader.read(1)]);
    equal(pieces.map(decode), ['Je', 'lo', '', 'llo', ''], 'the pieces');
    yield* reader.close();
  }),

  fileCheck('close waits for earlier operations, and later ones are EBADF', [], function* (at) {
    const file = yield* open(at('data'), 'w');
    const content = testBytes(1_200_000);
    file.write(content);
    const closing = file.close();
    yield* failsOn(file.write('late'), 'EBADF', at('data'));
    yield* closing;
    equalBytes(builtin('node:fs').readFileSync(at('data')), content, 'the file');
  }),

  fileCheck('a stream writes a file, and reads all of it or a range', [], function* (at, context) {
    const content = testBytes(700_000);
    const writer = context.handle({ stream: (yield* open(at('data'), 'w')).stream() });
    writer.pushWrite(content);
    yield* writer.close();
    equalBytes(builtin('node:fs').readFileSync(at('data')), content, 'the file');
    for (const range of [{}, { start: 5, end: 300_000 }, { end: 0 }, { start: 699_999, end: 10 ** 9 }]) {
      const stream = context.own((yield* open(at('data'), 'r+')).stream(range));
      const expected = content.subarray(range.start, (range.end ?? Infinity) + 1);
      equalBytes(yield* readAll(stream), expected, `the range ${JSON.stringify(range)}`);
    }
  }),

  fileCheck("a stream follows earlier operations, and starts at the file's position", [], function* (at, context) {
    const file = yield* open(at('data'), 'w+');
    file.write('skipped, kept', 0);
    file.read(9);
    equal(yield* readText(context.own(file.stream())), 'kept', 'the rest of the file');
  }),

  fileCheck('a Handle reads lines with a byte-order mark and CRLF', [], function* (at, context) {
    yield* writeFile(at('text'), '\ufeffone\r\ntwo\r\n');
    const handle = context.handle({ stream: (yield* open(at('text'))).stream() });
    equal(yield* all([handle.read(line()), handle.read(line())]), ['one', 'two'], 'the lines');
  }),

  fileCheck('a slow file holds up no timer or other file, and a pipe is read to its end', ['process'], function* (at) {
    yield* shell('mkfifo "$0"', at('pipe'));
    const reading = readFile(at('pipe'), 'utf8');
    yield* all([sleep(20), writeFile(at('other'), '')]);
    ensure(!reading.ready, 'the pipe was read before it had a writer');
    yield* shell('{ printf "at "; sleep 0.05; printf last; } > "$0"', at('pipe'));
    equal(yield* reading, 'at last', 'the text');
  }),

  fileCheck('a cancelled caller waits for open, and gets the file', ['process'], function* (at) {
    yield* shell('mkfifo "$0"', at('pipe'));
    const opening = withTimeout(1, open(at('pipe')));
    yield* sleep(5);
    yield* waitTurns();
    const wasWaiting = !opening.ready;
    const [file] = yield* all([opening, shell(': > "$0"', at('pipe'))]);
    yield* file.close();
    ensure(wasWaiting, 'the timeout did not wait for open');
  }),

  fileCheck('cancelling stops readFile between chunks, and closes the file', ['process'], function* (at) {
    yield* shell('mkfifo "$0"', at('pipe'));
    const reading = readFile(at('pipe'));
    const writer = yield* open(at('pipe'), 'w');
    yield* writer.write('the first chunk');
    const reason = new Error('enough');
    reading.cancel(reason);
    // The loop ends because the reader closes the pipe.
    while (!(yield* failureOf(writer.write('more'))));
    ensure((yield* failureOf(reading)) === reason, "the read must fail with the cancellation's reason");
    yield* writer.close();
  }),

  fileCheck('a failed write reaches its caller, or else close', ['process'], function* (at, context) {
    const path = at('pipe');
    yield* shell('mkfifo "$0"', path);
    const awaited = yield* openBrokenPipe(path);
    yield* failsOn(awaited.write('lost'), 'EPIPE', path);
    yield* awaited.close();

    const ignored = yield* openBrokenPipe(path);
    ignored.write('lost');
    yield* failsOn(ignored.close(), 'EPIPE', path);

    const handle = context.handle({ stream: (yield* openBrokenPipe(path)).stream() });
    handle.pushWrite('lost');
    yield* failsOn(handle.close(), 'EPIPE', path);
  }),
].flat();
