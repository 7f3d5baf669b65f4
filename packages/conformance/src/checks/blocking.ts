import {
  all,
  condvar,
  idle,
  io,
  line,
  lookup,
  now,
  onUncaught,
  postpone,
  runCommand,
  signal,
  sleep,
  timer,
  udpSocket,
} from '@anyevent/core';
import { ensure, equal, equalBytes, fails, never } from '../harness/assert.js';
import { decode, encode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { countCalls, readAll, writeAll } from '../harness/waiting.js';
import { certificate } from '../peers/certificate.js';
import { securePair, tlsModes } from '../peers/secure-pair.js';
import { memoryPair, transports } from '../peers/transports.js';

export const blockingChecks: Check[] = [
  check('blocking: recv runs timers, idle watchers and postponed callbacks', ['blocking'], (ctx) => {
    const [called, done] = countCalls(3);
    const start = now();
    postpone(called);
    timer(10, called);
    idle((watcher) => {
      watcher.stop();
      called();
    });
    ctx.blocking(() => done.recv());
    ensure(now() >= start + 10, 'recv() returned before its timer was due');
  }),

  check('blocking: await and recv can take turns', ['blocking'], async (ctx) => {
    const [called, done] = countCalls(2);
    for (let round = 0; round < 2; round++) {
      // The timer is created under one way of waiting, and usually fires under the other.
      timer(15, called);
      await sleep(1);
      ctx.blocking(() => sleep(2).recv());
    }
    await done;
  }),

  check('blocking: with no finite timer and no outside source it is EDEADLK', ['blocking'], async (ctx) => {
    const block = (): void => ctx.blocking(() => condvar().recv());
    await fails(block, 'EDEADLK', 'blocking on an empty loop');
    ctx.own(timer(Infinity, never('a timer of Infinity fired')));
    io(memoryPair(ctx)[0], 'r', never('an empty stream was readable'));
    const last = sleep(5);
    await fails(block, 'EDEADLK', 'blocking on what can never fire');
    ensure(last.ready, 'it gave up while a timer was pending');
  }),

  check('blocking: inside a callback it is EDEADLK', ['blocking'], async (ctx) => {
    const outcome = condvar<Promise<unknown>[]>();
    timer(0, () => outcome.send([fails(() => sleep(1).recv(), 'EDEADLK', 'recv() in a callback')]));
    await Promise.all(ctx.blocking(() => outcome.recv()));
  }),

  check('blocking: what a callback throws comes out of recv, and the loop goes on', ['blocking'], async (ctx) => {
    const error = Object.assign(new Error('thrown on purpose'), { code: 'EPURPOSE' });
    const pass = (thrown: unknown): never => {
      throw thrown;
    };
    // A handler that throws passes the error on, as if there were none.
    ctx.own(onUncaught(pass));
    timer(0, () => pass(error));
    const later = sleep(5);
    await fails(() => ctx.blocking(() => all([later, condvar()]).recv()), error.code, 'recv()');
    ctx.blocking(() => later.recv());
  }),

  check('blocking: a signal watcher works, or makes recv throw ENOTSUP', ['blocking', 'signal'], async (ctx) => {
    const [called, done] = countCalls(1);
    ctx.own(signal('SIGWINCH', called));
    process.kill(process.pid, 'SIGWINCH');
    try {
      ctx.blocking(() => done.recv());
    } catch (thrown) {
      const error = await fails(() => Promise.reject(thrown), 'ENOTSUP', 'blocking with a signal watcher');
      ensure(/signal/i.test(error.message), `the error does not mention the signal watcher: ${error.message}`);
      await done;
    }
  }),

  ...transports.map(({ name, needs, open }) =>
    check(`blocking: a ${name} stream works inside recv`, ['blocking', ...needs], (ctx) =>
      ctx.blocking(() => {
        const [writer, reader] = open(ctx).recv();
        const sent = testBytes(300_000);
        const received = readAll(reader);
        writeAll(writer, sent).recv();
        writer.shutdown();
        equalBytes(received.recv(), sent, 'what arrived');
      }),
    ),
  ),

  check('blocking: UDP works inside recv', ['blocking', 'udp'], (ctx) =>
    ctx.blocking(() => {
      const received = condvar<string>();
      const socket = ctx.own(udpSocket({}, (bytes) => received.send(decode(bytes))).recv());
      socket.send(encode('ping'), socket.address).recv();
      equal(received.recv(), 'ping', 'the datagram');
    }),
  ),

  check('blocking: DNS works inside recv', ['blocking', 'dns'], (ctx) => {
    ensure(ctx.blocking(() => lookup('localhost').recv()).length > 0, 'localhost has no address');
  }),

  check('blocking: runCommand works inside recv', ['blocking', 'process'], (ctx) => {
    const { code, stdout } = ctx.blocking(() => runCommand(['cat'], { input: 'ping' }).recv());
    equal([code, decode(stdout)], [0, 'ping'], 'the exit code and output');
  }),

  ...tlsModes.map(({ needs, open, options: both }) =>
    check(
      `blocking: TLS ${both.stoppable === false ? 'that is not stoppable ' : ''}works inside recv`,
      ['blocking', ...needs],
      async (ctx) => {
        const streams = await open(ctx);
        const identity = await certificate('localhost');
        ctx.blocking(() => {
          const { client, server, handshakes } = securePair(ctx, identity, { streams, both });
          handshakes.recv();
          client.pushWrite(line(), 'ping');
          equal(server.read(line()).recv(), 'ping', 'the line');
        });
      },
    ),
  ),
];
