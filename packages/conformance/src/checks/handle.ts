// The Handle is the same code on every backend. These are its rules that lean on the backend's clock and streams.
import { all, chunk, condvar, line, now, rest, sleep, tcpConnect, tcpServer } from '@anyevent/core';
import { ensure, equal, equalBytes, fails, never } from '../harness/assert.js';
import { decode, noise } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { readAll, readText, turns, writeAll } from '../harness/waiting.js';
import { closedAddress, memoryPair, tcpPair, transports } from '../peers/transports.js';

export const handleChecks: Check[] = [
  ...transports.map(({ name, needs, open }) =>
    check(`handle: on a ${name} stream, close delivers every frame before the end`, needs, async (trial) => {
      const [writer, reader] = await open(trial);
      const sent = Array.from({ length: 3000 }, (_, index) => `${index} ${'é'.repeat(index % 100)}`);
      const sender = trial.handle({ stream: writer });
      for (const text of sent) sender.pushWrite(line(), text);
      const closed = sender.close();
      const receiver = trial.handle({ stream: reader });
      const received: string[] = [];
      for await (const text of receiver.frames(line())) received.push(text);
      equal(received.length, sent.length, 'the number of lines');
      ensure(
        received.every((text, index) => text === sent[index]),
        'a line was changed or moved',
      );
      await all([closed, receiver.close()]);
    }),
  ),

  check('handle: corked writes go out before the loop next waits', [], async (trial) => {
    const [stream, peer] = memoryPair(trial);
    trial.handle({ stream }).pushWrite('corked');
    equal(await readText(peer, 6), 'corked', 'what the peer read');
  }),

  check('handle: inactivity is ETIMEDOUT, and never early', [], async (trial) => {
    const start = now();
    const handle = trial.handle({ stream: memoryPair(trial)[0], readTimeout: 15 });
    await fails(() => handle.read(line()), 'ETIMEDOUT', 'reading from a silent peer');
    ensure(now() >= start + 15, `a timeout of 15 ms came after ${now() - start} ms`);
  }),

  check('handle: it writes before it has connected, and can half-close', ['tcp'], async (trial) => {
    const request = condvar<string>();
    const server = await tcpServer({}, async (stream) => {
      request.send(await readText(trial.own(stream)));
      await writeAll(stream, 'answer');
      stream.close();
    });
    const handle = trial.handle({ connect: trial.own(server).address });
    handle.pushWrite('question');
    handle.pushShutdown();
    equal([decode(await handle.read(rest())), await request], ['answer', 'question'], 'the exchange');
  }),

  check('handle: a refused connection fails its reads', ['tcp'], async (trial) => {
    const handle = trial.handle({ connect: await closedAddress() });
    await fails(() => handle.read(line()), 'ECONNREFUSED', 'a read');
    ensure(handle.destroyed && handle.error?.fatal, 'the error must be fatal');
  }),

  check('handle: an end inside a frame is EPIPE, and the bytes stay', ['tcp'], async (trial) => {
    const [peer, stream] = await tcpPair(trial);
    await writeAll(peer, 'cut');
    peer.close();
    const handle = trial.handle({ stream });
    await fails(() => handle.read(chunk(10)), 'EPIPE', 'a read past the end');
    equal(decode(handle.readBuffer.peek()), 'cut', 'what stays in readBuffer');
  }),

  check('handle: close with unread input does not lose the tail', ['tcp'], async (trial) => {
    const [stream, peer] = await tcpPair(trial);
    const handle = trial.handle({ stream });
    await writeAll(peer, 'never read');
    const sent = noise(500_000);
    handle.pushWrite(sent);
    const closed = handle.close();
    await sleep(10);
    await writeAll(peer, 'nor is this');
    equalBytes(await readAll(peer), sent, 'what the peer read');
    peer.close();
    await closed;
  }),

  check('handle: no callback runs after destroy, even one that is due', ['tcp'], async (trial) => {
    const forbidden = never('a callback ran after destroy()');
    const { address } = trial.own(await tcpServer({}, (stream) => stream.close()));
    trial.handle({ connect: address, onConnect: forbidden, onError: forbidden, onEof: forbidden }).destroy();
    const stream = await tcpConnect(address);
    await readAll(stream);
    trial.handle({ stream, onEof: forbidden, onError: forbidden, onDrain: forbidden }).destroy();
    await turns();
  }),
];
