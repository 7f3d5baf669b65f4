import { all, type ByteStream, coroutine, type Future, io, race, sleep } from '@anyevent/core';
import { ensure, equal, equalBytes, fails, never } from '../harness/assert.js';
import { encode, join, noise } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { Trial } from '../harness/trial.js';
import { calls, readAll, readText, ready, turns, writeAll } from '../harness/waiting.js';
import { type Transport, transports } from '../peers/transports.js';

type Rule = (writer: ByteStream, reader: ByteStream, trial: Trial) => Promise<void>;

/** Far more than the buffers of a kernel and a backend hold together. */
const UNBOUNDED = 64 * 1024 * 1024;

/** Writes blocks of many sizes from one buffer, which it spoils after each call. */
function writeAndSpoil(stream: ByteStream, bytes: Uint8Array): Future<void> {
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

/** Whether there is room again soon. A slow machine makes it say no too early, which fails no check. */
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
    const sent = noise(400_000);
    const [, received] = await all([writeAndSpoil(writer, sent), readAll(reader, sent.length)]);
    equalBytes(received, sent, 'what arrived');
  },

  async 'io is level-triggered, for any number of watchers'(writer, reader): Promise<void> {
    await writeAll(writer, 'x');
    const watch = async (stream: ByteStream, poll: 'r' | 'w'): Promise<void> => {
      const [called, done] = calls(3);
      const watcher = io(stream, poll, called);
      await done;
      watcher.stop();
    };
    await Promise.all([watch(reader, 'r'), watch(reader, 'r'), watch(writer, 'w'), watch(writer, 'w')]);
    equal(await readText(reader, 1), 'x', 'the byte that waited');
    const watcher = io(reader, 'r', never('a stream with nothing to read counted as readable'));
    await turns();
    watcher.stop();
  },

  async 'shutdown ends the stream after what was taken, and the end stays ready'(writer, reader): Promise<void> {
    const sent = noise(200_000);
    const received = readAll(reader);
    await writeAll(writer, sent);
    writer.shutdown();
    await fails(() => writer.write(encode('late')), 'EPIPE', 'a write after shutdown()');
    equalBytes(await received, sent, 'what came before the end');
    await ready(reader, 'r');
    equal(reader.read(), 'eof', 'a second read at the end');
  },

  async 'close still delivers what was taken'(writer, reader): Promise<void> {
    const sent = noise(200_000);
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
    await turns();
  },

  async 'writing to a closed peer is an error, which counts as ready'(writer, reader, trial): Promise<void> {
    reader.close();
    const writeOn = async (): Promise<void> => {
      while (!trial.overdue) {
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
    // Having read once, the reader's side is flowing, and has to stop by itself.
    await writeAll(writer, 'x');
    await readAll(reader, 1);
    const block = noise(100_003);
    const taken: Uint8Array[] = [];
    for (let total = 0, full = false; !full; ) {
      const size = writer.write(block);
      taken.push(block.subarray(0, size));
      total += size;
      ensure(total < UNBOUNDED, `the stream took ${total} bytes that nobody reads`);
      full = size < block.length && !(await regainsRoom(writer));
    }
    const sent = join(taken);
    const [received] = await all([readAll(reader, sent.length), ready(writer, 'w')]);
    equalBytes(received, sent, 'what arrived after the stall');
  },
};

const HALF_CLOSING: Record<string, Rule> = {
  async 'half-close leaves the other direction open'(asker, answerer): Promise<void> {
    await writeAll(asker, 'question');
    asker.shutdown();
    equal(await readText(answerer), 'question', 'the request');
    await sleep(10);
    await writeAll(answerer, 'answer');
    answerer.shutdown();
    equal(await readText(asker), 'answer', 'the reply after a half-close');
  },
};

function checksOf({ name, needs, open, halfCloses, unpaused }: Transport): Check[] {
  const rules = { ...EVERY_STREAM, ...(unpaused ? {} : PAUSING), ...(halfCloses ? HALF_CLOSING : {}) };
  return Object.entries(rules).map(([rule, body]) =>
    check(`${name} stream: ${rule}`, needs, async (trial) => body(...(await open(trial)), trial)),
  );
}

export const streamChecks: Check[] = transports.flatMap(checksOf);
