// Each case has a machine's code connect to a real server of its own on loopback, which must hear nothing.
import assert from 'node:assert/strict';
import { AsyncLocalStorage, AsyncResource, createHook } from 'node:async_hooks';
import diagnostics from 'node:diagnostics_channel';
import { EventEmitter, getEventListeners, once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import v8 from 'node:v8';
import threads from 'node:worker_threads';
import { currentBackend } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { machineRequire } from '@anyevent/sim/node';
import { connect, failureOf, ignore, on, wait } from './support.js';

const HOST = '127.0.0.1';
const dial = (port) => net.connect(port, HOST).on('error', ignore);

/** Runs `body` with the port of a real server, and checks that nothing connected to that. */
const withRealServer = (body) => async () => {
  let connections = 0;
  const server = net.createServer((socket) => socket.on('error', ignore).end(String(++connections)));
  await once(server.listen(0, HOST), 'listening');
  try {
    await body(server.address().port);
    assert.equal(await text(await connect(HOST, server.address().port)), '1');
  } finally {
    server.close();
  }
};

/** Runs `body` with a `machineRequire` for a new folder that holds `files`. */
async function withModules(files, body) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'anyevent-'));
  for (const [name, source] of Object.entries(files)) fs.writeFileSync(join(folder, name), source);
  try {
    await body(machineRequire(join(folder, 'test.js')));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** Keeps a run going until `promise` settles, although virtual time does not wait for it. */
async function busyUntil(promise) {
  const timer = setInterval(ignore, 1);
  return await promise.finally(() => clearInterval(timer));
}

/**
 * Each function is called outside the simulation. It returns `register`, which a machine calls with its callback, and
 * `trigger`, which is then called outside. `close` is optional.
 */
const SOURCES = {
  'a shared EventEmitter'() {
    const emitter = new EventEmitter();
    return { register: (callback) => emitter.once('news', callback), trigger: () => emitter.emit('news') };
  },
  process: () => ({
    register: (callback) => process.prependListener('news', callback),
    trigger: () => process.emit('news'),
  }),
  'an AbortSignal'() {
    const controller = new AbortController();
    return {
      register: (handleEvent) => controller.signal.addEventListener('abort', { handleEvent }),
      trigger: () => controller.abort(),
    };
  },
  'a MessagePort'() {
    const { port1, port2 } = new MessageChannel();
    return {
      register: (callback) => port1.on('message', callback),
      trigger: () => port2.postMessage(1),
      close: () => port1.close(),
    };
  },
  'a BroadcastChannel'() {
    const channels = [new BroadcastChannel('isolation'), new BroadcastChannel('isolation')];
    return {
      register: (onmessage) => Object.assign(channels[0], { onmessage }),
      trigger: () => channels[1].postMessage(1),
      close: () => channels.map((channel) => channel.close()),
    };
  },
  'a diagnostics channel'() {
    const channel = diagnostics.channel(Symbol('news'));
    return { register: (callback) => channel.subscribe(callback), trigger: () => channel.publish({}) };
  },
  'a PerformanceObserver': () => ({
    register: (callback) => new PerformanceObserver(callback).observe({ type: 'mark' }),
    trigger: () => performance.mark('news'),
  }),
  'an async hook'() {
    let hook;
    return {
      register(callback) {
        hook = createHook({ init: (_id, type) => type === 'news' && callback() }).enable();
      },
      trigger: () => new AsyncResource('news'),
      close: () => hook.disable(),
    };
  },
  'a promise hook'() {
    const { promise, resolve } = withResolvers();
    let stop;
    return {
      register(callback) {
        stop = v8.promiseHooks.onSettled((settled) => settled === promise && callback());
      },
      trigger: resolve,
      close: () => stop(),
    };
  },
  'Atomics.waitAsync'() {
    const cell = new Int32Array(new SharedArrayBuffer(4));
    return {
      register: (callback) => void Atomics.waitAsync(cell, 0, 0).value.then(callback),
      trigger: () => Atomics.notify(cell, 0),
    };
  },
  ...(threads.locks && {
    'a lock'() {
      const { promise, resolve } = withResolvers();
      threads.locks.request('isolation', () => promise);
      return { register: (callback) => void threads.locks.request('isolation', callback), trigger: resolve };
    },
  }),
};

function withResolvers() {
  const result = {};
  result.promise = new Promise((resolve) => Object.assign(result, { resolve }));
  return result;
}

const staysOnItsMachine = (source) =>
  withRealServer(async (port) => {
    const { register, trigger, close } = source();
    const [registered, called] = [withResolvers(), withResolvers()];
    void registered.promise.then(() => trigger());
    const place = await simulate({}, async (sim) => {
      await on(sim, 'api', () => {
        register(() => {
          dial(port);
          called.resolve([hostname(), currentBackend().name]);
        });
      });
      registered.resolve();
      return busyUntil(called.promise);
    }).finally(close);
    assert.deepEqual(place, ['api', 'sim']);
  });

const moduleThatDials = (port) => `import net from 'node:net'; net.connect(${port}, '${HOST}').on('error', () => {});`;

export const cases = {
  ...Object.fromEntries(
    Object.entries(SOURCES).map(([name, source]) => [
      `a callback from ${name} runs on its machine`,
      staysOnItsMachine(source),
    ]),
  ),

  'a listener that outlasts its run cannot connect, and other listeners are unaffected': withRealServer(
    async (port) => {
      const emitter = new EventEmitter();
      const calls = [];
      function listener(value) {
        calls.push([hostname(), this === emitter, value]);
      }
      await simulate({}, () => void emitter.once('news', listener).on('news', () => dial(port)));
      emitter.on('news', listener).emit('news', 1);
      assert.deepEqual(calls, [
        ['main', true, 1],
        [hostname(), true, 1],
      ]);
      assert.equal(emitter.listenerCount('news'), 2);
    },
  ),

  'a machine can list and remove its listeners': () =>
    simulate({}, () => {
      const [emitter, target, channel] = [new EventEmitter(), new EventTarget(), diagnostics.channel(Symbol('news'))];
      emitter.on('news', ignore);
      target.addEventListener('news', ignore);
      channel.subscribe(ignore);
      const listeners = () => [emitter, target].flatMap((each) => getEventListeners(each, 'news'));
      assert.deepEqual(listeners(), [ignore, ignore]);
      emitter.off('news', ignore);
      target.removeEventListener('news', ignore);
      assert.deepEqual([listeners(), channel.unsubscribe(ignore), channel.hasSubscribers], [[], true, false]);
    }),

  'machineRequire runs an ES module on the machine, anew for each start': withRealServer((port) =>
    withModules({ 'a.cjs': "require('./b.mjs');", 'b.mjs': moduleThatDials(port) }, async (require) => {
      for (const id of ['./a.cjs', './b.mjs', './a.cjs']) {
        const kinds = await simulate({}, async (sim) => {
          require(id);
          await wait(100);
          return sim.trace.map(({ kind }) => kind);
        });
        assert.deepEqual(kinds, ['connect', 'refuse']);
      }
    }),
  ),

  'machineRequire names a file that does not parse': () =>
    withModules({ 'broken.cjs': '\none two' }, (require) =>
      simulate({}, () => assert.throws(() => require('./broken.cjs'), /^SyntaxError: .*broken\.cjs:2\)/)),
    ),

  "a machine's ES module cannot connect when outside code calls it": withRealServer((port) => {
    const source = `import net from 'node:net'; export const dial = () => net.connect(${port}, '${HOST}');`;
    return withModules({ 'a.mjs': source }, async (require) => {
      const { dial } = await simulate({}, () => require('./a.mjs'));
      assert.throws(dial, { code: 'ENOTSUP', message: /a\.mjs, which machineRequire loaded, tried to open/ });
    });
  }),

  'a module that a machine imports runs on that machine': () =>
    withModules(
      {
        'a.cjs': "module.exports = import('./b.mjs');",
        'b.mjs': "import os from 'node:os'; await 0; export const name = os.hostname();",
      },
      async (require) => assert.equal((await simulate({}, () => require('./a.cjs'))).name, 'main'),
    ),

  'a function that is bound to an outside context cannot connect for a machine': withRealServer(async (port) => {
    const runOutside = AsyncLocalStorage.snapshot();
    const scenario = () => runOutside(() => Promise.resolve(port).then(dial)).catch(ignore);
    assert.match((await failureOf(simulate({}, scenario))).message, /bound to an async context outside the run/);
  }),

  'a value that a machine prints cannot connect': withRealServer(async (port) => {
    const { message } = await failureOf(simulate({}, () => console.log({ [inspect.custom]: () => dial(port) })));
    assert.match(message, /code that console.log called tried to open a real connection/);
  }),

  "a machine's module cannot connect when outside code calls it": withRealServer(async (port) => {
    const require = machineRequire(import.meta.url);
    const loaded = withResolvers();
    const attempt = failureOf(loaded.promise.then(({ dial }) => dial(port)));
    const run = simulate({}, () => {
      loaded.resolve(require('../fixtures/dial.cjs'));
      return wait(1000);
    });
    assert.match((await failureOf(run)).message, /dial\.cjs, which machineRequire loaded, tried to open/);
    assert.equal((await attempt).code, 'ENOTSUP');
  }),

  async 'code outside uses the real network during a run, even when the scenario wakes it'() {
    const server = net.createServer((socket) => socket.end('real'));
    await once(server.listen(0, HOST), 'listening');
    const started = withResolvers();
    const reply = started.promise.then(async () => text(await connect(HOST, server.address().port)));
    const scenario = () => {
      started.resolve();
      return busyUntil(reply);
    };
    assert.equal(await simulate({}, scenario), 'real');
    server.close();
  },
};
