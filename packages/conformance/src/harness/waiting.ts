// These helpers return Futures instead of promises, so that the blocking checks can use them too.
import { type ByteStream, type Bytes, condvar, coroutine, type Future, io, sleep } from '@anyevent/core';
import { ensure } from './assert.js';
import { decode, encode, join } from './bytes.js';

/** Waits a few turns of the loop, which is enough for anything already due to run. */
export function waitTurns(): Future<void> {
  return coroutine(function* () {
    for (let turn = 0; turn < 3; turn++) yield* sleep(0);
  });
}

/** Returns a callback, and a Future that is ready once the callback has run `count` times. */
export function countCalls(count: number): [called: () => void, done: Future<void>] {
  const done = condvar();
  for (let call = 0; call < count; call++) done.begin();
  return [(): void => (done.ready ? undefined : done.end()), done];
}

export function ready(stream: ByteStream, poll: 'r' | 'w', signal?: AbortSignal): Future<void> {
  const done = condvar();
  io(
    stream,
    poll,
    (watcher) => {
      watcher.stop();
      done.send();
    },
    { signal },
  );
  return done;
}

export function writeAll(stream: ByteStream, data: Uint8Array | string): Future<void> {
  const bytes = typeof data === 'string' ? encode(data) : data;
  return coroutine(function* () {
    for (let offset = stream.write(bytes); offset < bytes.length; offset += stream.write(bytes.subarray(offset))) {
      yield* ready(stream, 'w');
    }
  });
}

/** Reads to the end of the stream, or until there are `size` bytes. */
export function readAll(stream: ByteStream, size = Infinity): Future<Bytes> {
  return coroutine(function* () {
    // The chunks are joined only at the end, which reveals a backend that reuses one.
    const chunks: Bytes[] = [];
    for (let length = 0; length < size; ) {
      yield* ready(stream, 'r');
      const chunk = stream.read();
      if (chunk === 'eof') break;
      if (chunk === 'again') continue;
      ensure(String(chunk.buffer) === '[object ArrayBuffer]', 'read() gave bytes in shared memory');
      chunks.push(chunk);
      length += chunk.length;
    }
    return join(chunks);
  });
}

export function readText(stream: ByteStream, size = Infinity): Future<string> {
  return coroutine(function* () {
    return decode(yield* readAll(stream, size));
  });
}

/** Waits until `count()` has not changed for 200 ms, and returns its value. */
export function waitUntilStable(count: () => number): Future<number> {
  return coroutine(function* () {
    for (let quiet = 0; quiet < 200; ) {
      const before = count();
      yield* sleep(20);
      quiet = count() === before ? quiet + 20 : 0;
    }
    return count();
  });
}
