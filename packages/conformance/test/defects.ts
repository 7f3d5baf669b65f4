// Backends that are the node backend but for one defect each. `caughtBy` is the check that names the broken rule.
import { rmSync } from 'node:fs';
import { nodeBackend } from '@anyevent/backend-node';
import { timer } from '@anyevent/core';
import { AnyEventError, defineBackend, Loop } from '@anyevent/core/backend';
import { onTestFinished } from 'vitest';
import { servingDefects } from './defects-serving.js';
import { hooks, mapReply, patch } from './patching.js';

const altered = (change) => () => {
  const backend = nodeBackend();
  change(backend);
  return backend;
};

const driver = (replacements) => altered(({ loop }) => patch(loop.driver, replacements));

/** `replacements` makes those for one stream that a client connects. */
const tcpStreams = (replacements) =>
  hooks('tcp', {
    connect: (connect, to, reply) =>
      connect(
        to,
        mapReply(reply, (stream) => patch(stream, replacements(stream))),
      ),
  });

const blocking = (runUntil) => () => {
  const loop = new Loop(nodeBackend().loop.driver);
  return defineBackend('defective', loop, { blocking: { runUntil: (done) => runUntil(loop, done) } });
};

const without = (option) => ({ configure: (configure, options) => configure({ ...options, [option]: undefined }) });

/** The checks can read a socket's options only on Linux. */
const socketOptionDefects = (process.platform === 'linux' ? ['noDelay', 'keepAlive'] : []).flatMap((option) => {
  const caughtBy = `tcp: ${option} is set on the socket, where the host can show that`;
  const server = hooks('tcp', {
    listen: (listen, at, accept, reply) => listen(at, (stream) => accept(patch(stream, without(option))), reply),
  });
  return [
    [
      `a client that ignores ${option}`,
      { caughtBy, says: /client's socket/, create: tcpStreams(() => without(option)) },
    ],
    [`a server that ignores ${option}`, { caughtBy, says: /server's socket/, create: server }],
  ];
});

export const defects = {
  ...servingDefects,
  ...Object.fromEntries(socketOptionDefects),
  'a client that ignores localAddress': {
    caughtBy: 'tcp: localAddress is the address that the peer sees',
    says: /the client's address/,
    create: hooks('tcp', { connect: (connect, to, reply) => connect({ ...to, localAddress: undefined }, reply) }),
  },
  'a stream that calls its bytes sent, and fails afterwards': {
    caughtBy: 'lost writes: on a tcp client stream, bytes that die with the reader are reported',
    says: /broke with bytes inside it/,
    create: tcpStreams((stream) => ({
      failWrites(fail, error) {
        stream.setSending(false);
        fail(error);
      },
    })),
  },
  'an early timer': {
    caughtBy: 'timer: never fires early',
    says: /a timer of .* fired after/,
    create: altered(({ loop }) => patch(loop.timers, { add: (add, timer, deadline) => add(timer, deadline - 1000) })),
  },
  'lost tie order': {
    caughtBy: 'timer: ties fire in order of creation',
    says: /the order of timers/,
    create: altered(({ loop }) => patch(loop.timers, { takeDue: (take, now) => take(now).reverse() })),
  },
  'an interval that drifts': {
    caughtBy: 'timer: an interval keeps its phase',
    says: /the next one is late too/,
    create: altered(({ loop }) =>
      patch(loop.timers, {
        add: (add, timer, deadline) => add(timer, timer.interval ? performance.now() + timer.interval : deadline),
      }),
    ),
  },
  'a clock that is read once a turn': {
    caughtBy: 'clock: it is read afresh, not once a turn',
    says: /stood still/,
    create: altered(({ loop }) => {
      let cached = performance.now();
      patch(loop.driver, { now: () => cached });
      patch(loop, {
        turn(turn) {
          cached = performance.now();
          turn();
        },
      });
    }),
  },
  'a clock in microseconds': {
    caughtBy: "clock: it runs no faster than the host's",
    says: /now\(\) moved by/,
    create: driver({ now: (now) => now() * 1000 }),
  },
  'a wake-up that never comes': {
    caughtBy: 'timer: an earlier one that is set later still wakes the loop',
    hangs: true,
    create: driver({ wakeAt: () => {} }),
  },
  'turns that starve the host': {
    caughtBy: 'fairness: postponed callbacks do not starve the host',
    hangs: true,
    says: /never got its turn/,
    create: driver({ nextTurn: (_, turn) => queueMicrotask(turn) }),
  },
  'a turn inside the call that asks for it': {
    caughtBy: 'postpone: first in, first out, and not inside the call',
    says: /the order/,
    create: driver({ nextTurn: (_, turn) => turn() }),
  },
  'a callback after stop': {
    caughtBy: 'idle: stop holds at once, even for an event that is due',
    says: /a callback ran after stop/,
    create: altered(({ loop }) =>
      patch(loop.idlers, {
        add: (add, watcher) => add(patch(watcher, { run: () => watcher.call(watcher.callback, watcher) })),
      }),
    ),
  },
  'edge-triggered io': {
    caughtBy: 'tcp server stream: io is level-triggered, for any number of watchers',
    hangs: true,
    create: tcpStreams(() => {
      let firing = false;
      return {
        run(run) {
          firing = true;
          run();
          firing = false;
        },
        changed: (changed) => firing || changed(),
      };
    }),
  },
  'a dropped write': {
    caughtBy: 'tcp client stream: close still delivers what was taken',
    says: /expected 200000 bytes, but got/,
    create: tcpStreams(() => {
      let writes = 0;
      return { write: (write, bytes) => (++writes === 1 ? 100 : write(bytes)) };
    }),
  },
  "a write that keeps the caller's buffer": {
    caughtBy: 'tcp client stream: every byte arrives, in order, and the writer may reuse its buffer',
    says: /byte \d+ of \d+ is wrong/,
    create: tcpStreams((stream) => ({
      write(_, bytes) {
        setImmediate(() => stream.closed || stream.send(bytes));
        return bytes.length;
      },
    })),
  },
  'lost half-close': {
    caughtBy: 'tcp client stream: half-close leaves the other direction open',
    says: /the reply after a half-close/,
    create: tcpStreams((stream) => ({
      sendEnd(sendEnd) {
        sendEnd();
        stream.receiveEnd();
      },
    })),
  },
  'no backpressure': {
    caughtBy: 'tcp client stream: a reader that stalls holds the writer back, and nothing is lost',
    says: /bytes that nobody reads/,
    create: tcpStreams((stream) => ({ write: (_, bytes) => stream.send(bytes) && bytes.length })),
  },
  'a watcher that is left behind': {
    caughtBy: 'tcp: host names are looked up',
    says: /watchers are left: timer \(after Infinity ms\)/,
    create: hooks('dns', {
      lookup(lookup, host, reply) {
        timer(Infinity, () => {});
        return lookup(host, reply);
      },
    }),
  },
  'a lost error code': {
    caughtBy: 'tcp: a refusal is ECONNREFUSED, and lists the attempt',
    says: /expected ECONNREFUSED, but got EIO/,
    create: hooks('tcp', {
      connect: (connect, to, reply) =>
        connect(to, { resolve: reply.resolve, reject: () => reply.reject(new AnyEventError('EIO', 'no')) }),
    }),
  },
  'a Unix listener that removes any file': {
    caughtBy: 'unix: a listener never replaces any other file',
    says: /expected EADDRINUSE, but it succeeded/,
    create: hooks('unix', {
      listen(listen, at, ...rest) {
        rmSync(at.path, { force: true });
        return listen(at, ...rest);
      },
    }),
  },
  'cut datagrams': {
    caughtBy: 'udp: datagrams keep their bytes, their bounds and their sender',
    says: /expected 8000 bytes, but got 1500/,
    create: hooks('udp', {
      bind: (bind, at, receive, reply) => bind(at, (bytes, from) => receive(bytes.slice(0, 1500), from), reply),
    }),
  },
  'a signal that is never given back': {
    caughtBy: 'signal: the last watcher to stop gives the signal back, and it can be watched again',
    says: /the host's listeners/,
    create: hooks('signal', {
      watch(watch, name, deliver) {
        onTestFinished(watch(name, deliver));
        return () => {};
      },
    }),
  },
  'a shell between spawn and the program': {
    caughtBy: 'spawn: no shell is involved, so arguments stay text',
    says: /the arguments/,
    create: hooks('process', {
      spawn: (spawn, request, ...rest) => spawn({ ...request, argv: ['sh', '-c', request.argv.join(' ')] }, ...rest),
    }),
  },
  "a thread's error that is merely cloned": {
    caughtBy: 'thread: an error keeps its name, message, stack, code and cause',
    says: /the error: expected \["FarError"/,
    create: hooks('thread', {
      open: (open, module) =>
        patch(open(module), {
          call: (call, name, args, reply) =>
            call(name, args, { reject: (error) => reply.reject(structuredClone(error)) }),
        }),
    }),
  },
  'a thread that goes on after its call was cancelled': {
    caughtBy: 'thread: cancelling a call ends it, and the next one runs',
    says: /the count of the cancelled call/,
    create: hooks('thread', {
      open(open, module) {
        let runner = open(module);
        return {
          call: (...args) => runner.call(...args),
          stop() {
            onTestFinished(runner.stop.bind(runner));
            runner = open(module);
          },
          whenGone: (done) => done(),
        };
      },
    }),
  },
  'a TLS client that trusts anyone': {
    caughtBy: 'tls: a client verifies the chain and the name',
    says: /expected EPROTO, but it succeeded/,
    create: hooks('tls', {
      open: (open, request, events) => open({ ...request, options: { ...request.options, verify: false } }, events),
    }),
  },
  'a WebSocket server that lets in any Origin': {
    caughtBy: 'wsServer: by default it lets in no Origin and its own, and refuses another',
    says: /with another Origin/,
    create: hooks('ws-server', { listen: (listen, request, ...rest) => listen({ ...request, origins: '*' }, ...rest) }),
  },
  'a recv that sleeps through a deadlock': {
    caughtBy: 'blocking: with no finite timer and no outside source it is EDEADLK',
    hangs: true,
    create: blocking(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30_000)),
  },
};
