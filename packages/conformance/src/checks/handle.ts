// The Handle is the same on every backend. These checks cover its rules that depend on the backend's clock and streams.
import { all, chunk, condvar, line, now, rest, sleep, tcpConnect, tcpServer } from '@anyevent/core';
import { ensure, equal, equalBytes, fails, never } from '../harness/assert.js';
import { decode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { readAll, readText, waitTurns, writeAll } from '../harness/waiting.js';
import { closedAddress, memoryPair, tcpPair, transports } from '../peers/transports.js';

export const handleChecks: Check[] = [
  ...transports.map(({ name, needs, open }) =>
    check(`handle: on a ${name} stream, close delivers every frame before the end`, needs, async (ctx) => {
      const [writer, reader] = await open(ctx);
      const sent = Array.from({ length: 3000 }, (_, index) => `${index} ${'é'.repeat(index % 100)}`);
      const sender = ctx.handle({ stream: writer });
      for (const text of sent) sender.pushWrite(line(), text);
      const closed = sender.close();
      const receiver = ctx.handle({ stream: reader });
      const received: string[] = [];
      for await (const text of receiver.frames(line())) received.push(text);
      equal(received.length, sent.length, 'the number of lines');
      ensure(received.join('\n') === sent.join('\n'), 'a line was changed or moved');
      await all([closed, receiver.close()]);
    }),
  ),

  check('handle: corked writes go out before the loop next waits', [], async (ctx) => {
    const [stream, peer] = memoryPair(ctx);
    ctx.handle({ stream }).pushWrite('corked');
    equal(await readText(peer, 6), 'corked', 'what the peer read');
  }),

  check('handle: inactivity is ETIMEDOUT, and never early', [], async (ctx) => {
    const start = now();
    const handle = ctx.handle({ stream: memoryPair(ctx)[0], readTimeout: 15 });
    await fails(() => handle.read(line()), 'ETIMEDOUT', 'reading from a silent peer');
    ensure(now() >= start + 15, `a timeout of 15 ms came after ${now() - start} ms`);
  }),

  check('handle: it writes before it has connected, and can half-close', ['tcp'], async (ctx) => {
    const request = condvar<string>();
    const server = await tcpServer({}, async (stream) => {
      request.send(await readText(ctx.own(stream)));
      await writeAll(stream, 'answer');
      stream.close();
    });
    const handle = ctx.handle({ connect: ctx.own(server).address });
    handle.pushWrite('question');
    handle.pushShutdown();
    equal([decode(await handle.read(rest())), await request], ['answer', 'question'], 'the exchange');
  }),

  check('handle: a refused connection fails its reads', ['tcp'], async (ctx) => {
    const handle = ctx.handle({ connect: await closedAddress() });
    await fails(() => handle.read(line()), 'ECONNREFUSED', 'a read');
    ensure(handle.destroyed && handle.error?.fatal, 'the error must be fatal');
  }),

  check('handle: an end inside a frame is EPIPE, and the bytes stay', ['tcp'], async (ctx) => {
    const [peer, stream] = await tcpPair(ctx);
    await writeAll(peer, 'cut');
    peer.close();
    const handle = ctx.handle({ stream });
    await fails(() => handle.read(chunk(10)), 'EPIPE', 'a read past the end');
    equal(decode(handle.readBuffer.peek()), 'cut', 'what stays in readBuffer');
  }),

  check('handle: close with unread input does not lose the tail', ['tcp'], async (ctx) => {
    const [stream, peer] = await tcpPair(ctx);
    const handle = ctx.handle({ stream });
    await writeAll(peer, 'never read');
    const sent = testBytes(500_000);
    handle.pushWrite(sent);
    const closed = handle.close();
    await sleep(10);
    await writeAll(peer, 'nor is this');
    equalBytes(await readAll(peer), sent, 'what the peer read');
    peer.close();
    await closed;
  }),

  check('handle: no callback runs after destroy, even one that is due', ['tcp'], async (ctx) => {
    const forbidden = never('a callback ran after destroy()');
    const { address } = ctx.own(await tcpServer({}, (stream) => stream.close()));
    ctx.handle({ connect: address, onConnect: forbidden, onError: forbidden, onEof: forbidden }).destroy();
    const stream = await tcpConnect(address);
    await readAll(stream);
    ctx.handle({ stream, onEof: forbidden, onError: forbidden, onDrain: forbidden }).destroy();
    await waitTurns();
  }),
];
