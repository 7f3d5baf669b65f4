import { AsyncLocalStorage } from 'node:async_hooks';
import {
  AnyEventError,
  chunk,
  condvar,
  coroutine,
  json,
  line,
  postpone,
  reader,
  rest,
  sequence,
  timer,
} from '@anyevent/core';
import { describe, expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { text } from '../../../../../test/support/peers.ts';
import { open, turns, warnings } from './kit.ts';

describe('consumers', () => {
  test('a read queued from readEach takes the next frame, and readEach goes on after it', async () => {
    const { handle, send, far } = open();
    const seen = [];
    handle.readEach(line(), (each) => {
      seen.push(each);
      if (each === 'blob') handle.pushRead(chunk(3), (bytes) => seen.push(text(bytes)));
    });
    send('a\nblob\n\n\n\nb\n');
    far.shutdown();
    await handle.closed;
    expect(seen).toEqual(['a', 'blob', '\n\n\n', 'b']);
  });

  test('onRead runs while it makes progress, and not again on the same bytes', async () => {
    const seen = [];
    const { handle, send } = open({
      onRead: (buffer) => seen.push(buffer.length < 2 ? 'short' : text(buffer.take(2))),
    });
    send('aabbc');
    await turns();
    handle.startRead();
    await turns();
    expect(seen).toEqual(['aa', 'bb', 'short']);
    const standing = handle.readEach(chunk(1), (bytes) => seen.push(text(bytes)));
    expect(handle.onRead).toBeUndefined();
    await turns();
    expect(seen.at(-1)).toBe('c');
    standing[Symbol.dispose]();
  });

  test('stopRead holds back buffered frames too', async () => {
    const { handle, send } = open();
    const seen = [];
    handle.readEach(line(), (each) => seen.push(each) && handle.stopRead());
    send('a\nb\nc\n');
    await turns();
    const read = handle.read(line());
    await turns();
    expect([seen, read.ready]).toEqual([['a'], false]);
    handle.startRead();
    expect([await read, seen]).toEqual(['b', ['a', 'c']]);
  });

  test('an unshifted read goes ahead of a half-parsed sequence, which then starts afresh', async () => {
    const { handle, send } = open();
    const steps = [];
    const pair = sequence(function* () {
      try {
        return [yield* line(), yield* line()];
      } finally {
        steps.push('finally');
      }
    });
    const read = handle.read(pair);
    send('a\n');
    await turns();
    handle.unshiftRead(line(), (each) => steps.push(each));
    send('b\nc\n');
    expect([await read, steps]).toEqual([
      ['b', 'c'],
      ['finally', 'a', 'finally'],
    ]);
  });

  test('a sequence runs each step once, however the bytes trickle in', async () => {
    const { handle, send } = open();
    let steps = 0;
    const read = handle.read(
      sequence(function* () {
        while ((yield* line()) !== '') steps++;
      }),
    );
    for (const character of `${'ab\n'.repeat(20)}\n`) await turns(send(character));
    await read;
    expect(steps).toBe(20);
  });

  test('reads that need no bytes cannot starve the loop', async () => {
    const { handle } = open();
    const again = () => handle.pushRead(chunk(0), again);
    again();
    timer(1, () => handle.destroy());
    await handle.closed;
    expect(handle.error).toBeUndefined();
  });

  test('delivered bytes are unchanged by whatever comes later', async () => {
    const { handle, send } = open();
    const frames = [];
    handle.readEach(chunk(5), (bytes) => frames.push(bytes));
    for (const character of 'abcdefghijklmno') await turns(send(character));
    handle.destroy();
    expect(frames).toStrictEqual(['abcde', 'fghij', 'klmno'].map((each) => new TextEncoder().encode(each)));
  });

  test('an object that forwards to a reader is a reader', async () => {
    const { handle, send } = open();
    const codec = { [Symbol.iterator]: () => json()[Symbol.iterator]() };
    send('{x}[1]');
    await expect(handle.read(codec)).rejects.toMatchObject({ code: 'EBADMSG', fatal: false });
    expect(await handle.read(codec)).toEqual([1]);
  });

  test('each callback has the async context of its own registration', async () => {
    const storage = new AsyncLocalStorage();
    const seen = [];
    const note = () => seen.push(storage.getStore());
    const { handle, send, far } = storage.run('made', () => open({ onEof: note }));
    storage.run('each', () => handle.readEach(line(), note));
    storage.run('queued', () => handle.pushRead(line(), note));
    send('a\nb\n');
    far.shutdown();
    await turns();
    expect(seen).toEqual(['queued', 'each', 'made']);
  });

  test('leaving frames() while a step waits loses no frame', async () => {
    const { handle, send } = open();
    const frames = handle.frames(line());
    const step = frames.next();
    await frames.return();
    send('a\n');
    expect([await step, await handle.read(line())]).toEqual([{ value: undefined, done: true }, 'a']);
  });
});

describe('the end of the stream', () => {
  test('frames(rest()) gives one frame', async () => {
    const { handle, send, far } = open();
    send('all');
    far.shutdown();
    const seen = [];
    for await (const bytes of handle.frames(rest())) seen.push(text(bytes));
    expect(seen).toEqual(['all']);
  });

  test('a handle closes itself when both sides have ended, and next still gives done', async () => {
    const { handle, far, sent } = open();
    far.shutdown();
    expect((await handle.next(line())).done).toBe(true);
    handle.pushWrite('bye');
    await turns();
    expect(handle.destroyed).toBe(false);
    handle.pushShutdown();
    await handle.closed;
    expect([sent(), sent(), (await handle.next(line())).done]).toEqual(['bye', 'eof', true]);
    await expect(handle.read(line())).rejects.toMatchObject({ code: 'ECANCELED' });
  });

  test('bytes that onRead leaves are a cut frame', async () => {
    const { handle, send, far } = open({ onRead() {}, onError() {} });
    send('left');
    far.shutdown();
    await handle.closed;
    expect(handle.error).toMatchObject({ code: 'EPIPE', message: expect.stringContaining('4 bytes left') });
  });

  test('a stream closed behind its back fails the handle', async () => {
    const { handle } = open();
    const read = handle.read(line());
    handle.stream.close();
    await expect(read).rejects.toMatchObject({ code: 'EBADF', fatal: true });
  });
});

describe('errors', () => {
  const picky = reader((buffer) => {
    if (buffer.length === 0) return undefined;
    const character = text(buffer.take(1));
    if (character === '?') throw new AnyEventError('EDOM', 'skipped');
    if (character === '!') throw new Error('broken');
    return character;
  });

  test('onError sees them in order with the frames', async () => {
    const seen = [];
    const { handle, send } = open({ onError: (error) => seen.push(`${error.code} ${error.fatal}`) });
    handle.readEach(picky, (each) => seen.push(each));
    send('a?b!c');
    await handle.closed;
    expect([seen, text(handle.readBuffer.peek())]).toEqual([['a', 'EDOM false', 'b', 'EBADMSG true'], '!c']);
  });

  test('one that nobody receives becomes fatal, and is logged', async () => {
    const logged = warnings();
    const { handle, send } = open();
    handle.readEach(picky, () => {});
    send('?');
    await handle.closed;
    expect(handle.error).toMatchObject({ code: 'EDOM', fatal: true });
    expect(logged).toEqual([expect.stringContaining('EDOM: skipped')]);
  });

  test('onError has run by the time a read of buffered bytes fails', async () => {
    const seen = [];
    const { handle, send } = open({ onError: (error) => seen.push(error.code) });
    send('a?b');
    const done = coroutine(function* () {
      yield* handle.read(picky);
      try {
        yield* handle.read(picky);
      } catch {
        seen.push(yield* handle.read(picky));
      }
    });
    await done;
    expect(seen).toEqual(['EDOM', 'b']);
  });

  test('white space sent as a heartbeat does not count against the limit', async () => {
    const { handle, send } = open({ maxReadBuffer: 8 });
    const read = handle.read(json());
    for (let beat = 0; beat < 30; beat++) await turns(send('\n'));
    expect(handle.readBuffer.length).toBeLessThanOrEqual(8);
    send('[1,2,34]');
    expect(await read).toEqual([1, 2, 34]);
  });
});

describe('changes from outside a read callback', () => {
  test('startRead offers onRead the bytes that it paused on', async () => {
    const taken = condvar();
    let busy = true;
    const { handle, send } = open({ onRead: (buffer) => (busy ? handle.stopRead() : taken.send(buffer.take())) });
    send('held');
    await turns();
    busy = false;
    handle.startRead();
    expect(text(await taken)).toBe('held');
    handle.destroy();
  });

  test('emptying readBuffer lets onEof run', async () => {
    const ended = condvar();
    const { handle, send, far } = open({ onEof: () => ended.send() });
    send('line\nleft');
    far.shutdown();
    await handle.read(line());
    await turns();
    expect(ended.ready).toBe(false);
    handle.readBuffer.take();
    await ended;
  });

  test('a next() that is queued as the handle closes itself gives done', async () => {
    const { handle, far } = open();
    far.shutdown();
    await handle.next(line());
    const step = await new Promise((resolve) =>
      postpone(() => {
        handle.pushShutdown();
        resolve(handle.next(line()));
      }),
    );
    expect(step.done).toBe(true);
    await handle.closed;
  });
});
