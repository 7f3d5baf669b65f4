import { all, type ByteStream, coroutine, type Future, io, race, sleep } from '@anyevent/core';
import { ensure, equal, equalBytes, fails, never } from '../harness/assert.js';
import { encode, join, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { countCalls, readAll, readText, ready, waitTurns, writeAll } from '../harness/waiting.js';
import { type Transport, transports } from '../peers/transports.js';

type Rule = (writer: ByteStream, reader: ByteStream, ctx: CheckContext) => Promise<void>;

/** Far more than the buffers of a kernel and a backend hold together. */
const MAX_BUFFERED = 64 * 1024 * 1024;

/** Writes blocks of many sizes from one buffer, which it overwrites after each call. */
function writeAndOverwrite(stream: ByteStream, bytes: Uint8Array): Future<void> {
  const buffer = new Uint8Array(100_000);
  return coroutine(function* () {
    for (let offset = 0, size = 1; offset < bytes.length; size = (size * 7) % 99_991) {
      const block = bytes.subarray(offset, offset + size);
      buffer.set(block, 3);
      const taken = stream.write(buffer.subarray(3, 3 + block.length));
      buffer.fill(0);
      offset += taken;
      if (taken < block.length) yield* ready(stream, 'w');
    }
  });
}

/** Whether the stream becomes writable again soon. A slow machine may return false too early, which fails no check. */
async function regainsRoom(stream: ByteStream): Promise<boolean> {
  const controller = new AbortController();
  const room = ready(stream, 'w', controller.signal);
  await race([room, sleep(40, { signal: controller.signal })]);
  controller.abort();
  return room.ready;
}

const EVERY_STREAM: Record<string, Rule> = {
  async 'every byte arrives, in order, and the writer may reuse its buffer'(writer, reader): Promise<void> {
    equal(reader.read(), 'again', 'read() before any write');
    const sent = testBytes(400_000);
    const [, received] = await all([writeAndOverwrite(writer, sent), readAll(reader, sent.length)]);
    equalBytes(received, sent, 'what arrived');
  },

  async 'io is level-triggered, for any number of watchers'(writer, reader): Promise<void> {
    await writeAll(writer, 'x');
    const watch = async (stream: ByteStream, poll: 'r' | 'w'): Promise<void> => {
      const [called, done] = countCalls(3);
      const watcher = io(stream, poll, called);
      await done;
      watcher.stop();
    };
    await Promise.all([watch(reader, 'r'), watch(reader, 'r'), watch(writer, 'w'), watch(writer, 'w')]);
    equal(await readText(reader, 1), 'x', 'the byte that waited');
    const watcher = io(reader, 'r', never('a stream with nothing to read counted as readable'));
    await waitTurns();
    watcher.stop();
  },

  async 'shutdown ends the stream after what was taken, and the end stays ready'(writer, reader): Promise<void> {
    const sent = testBytes(200_000);
    const received = readAll(reader);
    await writeAll(writer, sent);
    writer.shutdown();
    await fails(() => writer.write(encode('late')), 'EPIPE', 'a write after shutdown()');
    equalBytes(await received, sent, 'what came before the end');
    await ready(reader, 'r');
    equal(reader.read(), 'eof', 'a second read at the end');
  },

  async 'close still delivers what was taken'(writer, reader): Promise<void> {
    const sent = testBytes(200_000);
    const received = readAll(reader);
    await writeAll(writer, sent);
    writer.close();
    equalBytes(await received, sent, 'what came before the end');
  },

  async 'close stops its watchers, also when they are due'(writer, reader): Promise<void> {
    await writeAll(writer, 'x');
    await ready(reader, 'r');
    const watcher = io(reader, 'r', never('a watcher fired after its stream was closed'));
    reader.close();
    reader.close();
    ensure(!watcher.active, 'a watcher is still active after its stream was closed');
    await waitTurns();
  },

  async 'writing to a closed peer is an error, which counts as ready'(writer, reader, ctx): Promise<void> {
    reader.close();
    const writeOn = async (): Promise<void> => {
      while (!ctx.isOverdue) {
        await writeAll(writer, 'anyone there?');
        await sleep(2);
      }
    };
    await fails(writeOn, ['EPIPE', 'ECONNRESET'], 'writing to a closed peer');
    await ready(writer, 'w');
  },
};

const PAUSING: Record<string, Rule> = {
  async 'a reader that stalls holds the writer back, and nothing is lost'(writer, reader): Promise<void> {
    // After one read the reader's side is flowing, so it must pause by itself.
    await writeAll(writer, 'x');
    await readAll(reader, 1);
    const block = testBytes(100_003);
    const taken: Uint8Array[] = [];
    for (let total = 0, full = false; !full; ) {
      const size = writer.write(block);
      taken.push(block.subarray(0, size));
      total += size;
      ensure(total < MAX_BUFFERED, `the stream took ${total} bytes that nobody reads`);
      full = size < block.length && !(await regainsRoom(writer));
    }
    const sent = join(taken);
    const [received] = await all([readAll(reader, sent.length), ready(writer, 'w')]);
    equalBytes(received, sent, 'what arrived after the stall');
  },
};

const HALF_CLOSING: Record<string, Rule> = {
  async 'half-close leaves the other direction open'(client, server): Promise<void> {
    await writeAll(client, 'question');
    client.shutdown();
    equal(await readText(server), 'question', 'the request');
    await sleep(10);
    await writeAll(server, 'answer');
    server.shutdown();
    equal(await readText(client), 'answer', 'the reply after a half-close');
  },
};

function checksOf({ name, needs, open, halfCloses, cannotPause }: Transport): Check[] {
  const rules = { ...EVERY_STREAM, ...(cannotPause ? {} : PAUSING), ...(halfCloses ? HALF_CLOSING : {}) };
  return Object.entries(rules).map(([rule, body]) =>
    check(`${name} stream: ${rule}`, needs, async (ctx) => body(...(await open(ctx)), ctx)),
  );
}

export const streamChecks: Check[] = transports.flatMap(checksOf);
