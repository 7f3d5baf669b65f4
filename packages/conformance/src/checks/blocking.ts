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
import { decode, encode, noise } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import { calls, readAll, writeAll } from '../harness/waiting.js';
import { certificate } from '../peers/certificate.js';
import { footings, securePair } from '../peers/secure-pair.js';
import { memoryPair, transports } from '../peers/transports.js';

export const blockingChecks: Check[] = [
  check('blocking: recv runs timers, idle watchers and postponed callbacks', ['blocking'], (trial) => {
    const [called, done] = calls(3);
    const start = now();
    postpone(called);
    timer(10, called);
    idle((watcher) => {
      watcher.stop();
      called();
    });
    trial.blocking(() => done.recv());
    ensure(now() >= start + 10, 'recv() returned before its timer was due');
  }),

  check('blocking: await and recv can take turns', ['blocking'], async (trial) => {
    const [called, done] = calls(2);
    for (let round = 0; round < 2; round++) {
      // It is set under one way of waiting, and is as a rule due under the other.
      timer(15, called);
      await sleep(1);
      trial.blocking(() => sleep(2).recv());
    }
    await done;
  }),

  check('blocking: with no finite timer and no outside source it is EDEADLK', ['blocking'], async (trial) => {
    const block = (): void => trial.blocking(() => condvar().recv());
    await fails(block, 'EDEADLK', 'blocking on an empty loop');
    trial.own(timer(Infinity, never('a timer of Infinity fired')));
    io(memoryPair(trial)[0], 'r', never('an empty stream was readable'));
    const last = sleep(5);
    await fails(block, 'EDEADLK', 'blocking on what can never fire');
    ensure(last.ready, 'it gave up while a timer was pending');
  }),

  check('blocking: inside a callback it is EDEADLK', ['blocking'], async (trial) => {
    const outcome = condvar<Promise<unknown>[]>();
    timer(0, () => outcome.send([fails(() => sleep(1).recv(), 'EDEADLK', 'recv() in a callback')]));
    await Promise.all(trial.blocking(() => outcome.recv()));
  }),

  check('blocking: what a callback throws comes out of recv, and the loop goes on', ['blocking'], async (trial) => {
    const error = Object.assign(new Error('thrown on purpose'), { code: 'EPURPOSE' });
    const pass = (thrown: unknown): never => {
      throw thrown;
    };
    // A handler that throws passes the error on, as if there were none.
    trial.own(onUncaught(pass));
    timer(0, () => pass(error));
    const later = sleep(5);
    await fails(() => trial.blocking(() => all([later, condvar()]).recv()), error.code, 'recv()');
    trial.blocking(() => later.recv());
  }),

  check('blocking: a signal watcher works, or makes recv throw ENOTSUP', ['blocking', 'signal'], async (trial) => {
    const [called, done] = calls(1);
    trial.own(signal('SIGWINCH', called));
    process.kill(process.pid, 'SIGWINCH');
    try {
      trial.blocking(() => done.recv());
    } catch (thrown) {
      const error = await fails(() => Promise.reject(thrown), 'ENOTSUP', 'blocking with a signal watcher');
      ensure(/signal/i.test(error.message), `the error does not mention the signal watcher: ${error.message}`);
      await done;
    }
  }),

  ...transports.map(({ name, needs, open }) =>
    check(`blocking: a ${name} stream works inside recv`, ['blocking', ...needs], (trial) =>
      trial.blocking(() => {
        const [writer, reader] = open(trial).recv();
        const sent = noise(300_000);
        const received = readAll(reader);
        writeAll(writer, sent).recv();
        writer.shutdown();
        equalBytes(received.recv(), sent, 'what arrived');
      }),
    ),
  ),

  check('blocking: UDP works inside recv', ['blocking', 'udp'], (trial) =>
    trial.blocking(() => {
      const received = condvar<string>();
      const socket = trial.own(udpSocket({}, (bytes) => received.send(decode(bytes))).recv());
      socket.send(encode('ping'), socket.address).recv();
      equal(received.recv(), 'ping', 'the datagram');
    }),
  ),

  check('blocking: DNS works inside recv', ['blocking', 'dns'], (trial) => {
    ensure(trial.blocking(() => lookup('localhost').recv()).length > 0, 'localhost has no address');
  }),

  check('blocking: runCommand works inside recv', ['blocking', 'process'], (trial) => {
    const { code, stdout } = trial.blocking(() => runCommand(['cat'], { input: 'ping' }).recv());
    equal([code, decode(stdout)], [0, 'ping'], 'the exit code and output');
  }),

  ...footings.map(({ needs, open, options: both }) =>
    check(
      `blocking: TLS ${both.stoppable === false ? 'that is not stoppable ' : ''}works inside recv`,
      ['blocking', ...needs],
      async (trial) => {
        const streams = await open(trial);
        const identity = await certificate('localhost');
        trial.blocking(() => {
          const { client, server, handshakes } = securePair(trial, identity, { streams, both });
          handshakes.recv();
          client.pushWrite(line(), 'ping');
          equal(server.read(line()).recv(), 'ping', 'the line');
        });
      },
    ),
  ),
];
