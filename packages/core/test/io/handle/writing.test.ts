import { createHash } from 'node:crypto';
import { deadline, Handle, line, rest } from '@anyevent/core';
import fc from 'fast-check';
import { describe, expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { freePort, tcpPair } from '../../../../../test/support/peers.ts';
import { open, turns, warnings } from './kit.ts';

describe('writing', () => {
  test('any mix of strings and bytes arrives whole, though the caller and other handles reuse the memory', async () => {
    const piece = fc.tuple(
      fc.constantFrom('é😀x', 'a', 7),
      fc.constantFrom(0, 1, 300, 9000, 22_000, 70_000),
      fc.boolean(),
    );
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 30 }), async (pieces) => {
      const pairs = [await tcpPair(), await tcpPair()].map((ends) => ends.map((stream) => new Handle({ stream })));
      const hashes = pairs.map(() => createHash('md5'));
      for (const [index, [fill, count, flush]] of pieces.entries()) {
        const data = typeof fill === 'string' ? fill.repeat(count) : Buffer.alloc(count * 20, index);
        const [writer] = pairs[index % 2];
        hashes[index % 2].update(data);
        writer.pushWrite(data);
        data.fill?.(0xff);
        if (flush) writer.flush();
      }
      for (const [index, [writer, receiver]] of pairs.entries()) {
        writer.close();
        expect(
          createHash('md5')
            .update(await receiver.read(rest()))
            .digest('hex'),
        ).toBe(hashes[index].digest('hex'));
        receiver.destroy();
      }
    });
    await fc.assert(property, { seed: 2, numRuns: 25 });
  });

  test('the water marks count bytes, not characters', () => {
    const { handle } = open({ highWaterMark: 6 });
    expect([handle.pushWrite('ééé'), handle.pushWrite('a'), handle.writeBuffered]).toEqual([true, false, 7]);
    handle.destroy();
  });

  test('onDrain can pump small writes under a low-water mark, and never runs inside a method', async () => {
    let left = 3;
    const onDrain = (same) => left-- > 0 && same.pushWrite('x');
    const { sent } = open({ lowWaterMark: 100, autocork: false, onDrain });
    expect(left).toBe(3);
    await turns(8);
    expect([sent(), left]).toEqual(['xxx', -1]);
  });

  test('a short turn sends corked bytes only if it wrote some itself', async () => {
    const { handle, sent } = open();
    handle.readEach(line(), (text) => text === 'answer' && handle.pushWrite('now'));
    await turns();
    const arrive = (text) => handle.stream.receive(Buffer.from(text), true);
    handle.pushWrite('early,');
    arrive('listen\n');
    expect(sent()).toBe('again');
    arrive('answer\n');
    expect(sent()).toBe('early,now');
    handle.pushWrite('late');
    arrive('listen\n');
    await turns();
    expect(sent()).toBe('late');
    handle.destroy();
  });

  test('corked bytes that the stream can take do not pass maxWriteBuffer', async () => {
    const errors = [];
    const { handle } = open({ maxWriteBuffer: 10, onError: (error) => errors.push(error.code) }, 100);
    for (let count = 0; count < 22; count++) expect(handle.pushWrite('12345')).toBe(true);
    expect([handle.pushWrite('1'), handle.error.code, errors]).toEqual([false, 'ENOSPC', []]);
    await turns();
    expect(errors).toEqual(['ENOSPC']);
  });

  test('an aborted drained() leaves the handle open', async () => {
    const { handle, far } = open({}, 2);
    handle.pushWrite('abcd');
    await expect(handle.drained({ signal: deadline(1) })).rejects.toMatchObject({ code: 'ETIMEDOUT' });
    const drained = handle.drained();
    far.read();
    handle.flush();
    expect([drained.ready, handle.destroyed]).toEqual([true, false]);
  });
});

describe('ending', () => {
  test('close() reports writes that were lost: to linger, to destroy(), to an abort, or before it', async () => {
    const stalled = (options) => {
      const { handle } = open(options, 2);
      handle.pushWrite('abcd');
      return handle;
    };
    await expect(stalled({ linger: 5 }).close()).rejects.toMatchObject({
      code: 'ETIMEDOUT',
      message: expect.stringContaining('2 bytes'),
    });
    await expect(stalled().close({ signal: AbortSignal.abort('why') })).rejects.toBe('why');
    const [during, before] = [stalled(), stalled()];
    const closing = during.close();
    for (const handle of [during, before]) handle.destroy();
    await expect(closing).rejects.toMatchObject({ code: 'ECANCELED' });
    await expect(before.close()).rejects.toMatchObject({ code: 'ECANCELED' });
  });

  test('close() connects only if there is something to send', async () => {
    const connect = { host: '127.0.0.1', port: await freePort() };
    await new Handle({ connect }).close();
    const handle = new Handle({ connect, onError: () => expect.fail('no callback runs after close()') });
    handle.pushWrite('x');
    await expect(handle.close()).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  });

  test('two handles that close with more than the other will read both finish', async () => {
    const handles = (await tcpPair()).map((stream) => new Handle({ stream }));
    for (const handle of handles) handle.pushWrite(new Uint8Array(16 << 20));
    await Promise.all(handles.map((handle) => handle.close()));
    expect(handles.map((handle) => handle.error)).toEqual([undefined, undefined]);
  });

  test('disposal never throws, and error and the log tell of a loss', async () => {
    const logged = warnings();
    const { handle } = open({ linger: 1 }, 1);
    handle.pushWrite('ab');
    await handle[Symbol.asyncDispose]();
    await expect(handle.close()).rejects.toBe(handle.error);
    expect(logged).toEqual([expect.stringMatching(/lost its last writes while closing: ETIMEDOUT/)]);
  });

  test("the constructor's signal destroys it, and gives the cause", async () => {
    const controller = new AbortController();
    const { handle, sent } = open({ signal: controller.signal });
    const read = handle.read(line());
    controller.abort('why');
    await expect(read).rejects.toMatchObject({ code: 'ECANCELED', cause: 'why' });
    expect([sent(), handle.error, open({ signal: controller.signal }).handle.destroyed]).toEqual([
      'eof',
      undefined,
      true,
    ]);
  });
});
