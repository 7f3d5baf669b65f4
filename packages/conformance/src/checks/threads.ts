import { all, coroutine, type Future, race, sleep, type ThreadPool, threadPool } from '@anyevent/core';
import { ensure, equal } from '../harness/assert.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { failureOf, type Steps } from '../harness/files.js';
import { builtin } from '../harness/host.js';

const FUNCTIONS = `
  const threadId = Math.random();
  let running = 0;
  export const who = () => threadId;
  export const echo = (value) => value;
  export async function slowly(value) {
    const others = running++;
    await new Promise((resolve) => setTimeout(resolve, 5));
    running--;
    return { value, others, threadId };
  }
  export function broken() {
    throw Object.assign(new RangeError('too far', { cause: new Error('below') }), { name: 'FarError', code: 'E_FAR' });
  }
  export const unclonable = () => () => {};
  export const exit = () => process.exit(3);
  export const crash = () => new Promise(() => setTimeout(() => { throw new Error('uncaught'); }));
  export async function spin(cells) {
    for (const end = Date.now() + 60_000; Date.now() < end; ) {
      Atomics.add(cells, 0, 1);
      // Deno can end a thread only while it waits.
      if (process.versions.deno) await new Promise((resolve) => setTimeout(resolve));
    }
  }`;

type Pool = ThreadPool<Record<string, (...args: unknown[]) => unknown>>;
type Failure = Error & { code?: string; cause?: Error };

function createPool(ctx: CheckContext, size: number, source = FUNCTIONS): Pool {
  const path = ctx.tempPath('functions.mjs');
  builtin('node:fs').writeFileSync(path, source);
  return ctx.own(threadPool(path, { size }));
}

function* failure(future: Future<unknown>, what: string): Steps<Failure> {
  const error = yield* failureOf(future);
  ensure(error, `${what}: expected an error, but it succeeded`);
  return error as Failure;
}

/** Checks a rule both under `await` and inside `recv()`, because a blocked thread gets no events from its runtime. */
function awaitedAndBlocking(rule: string, body: (ctx: CheckContext) => Steps): Check[] {
  const start = (ctx: CheckContext): Future<void> => coroutine(() => body(ctx));
  return [
    check(`thread: ${rule}`, ['thread'], start),
    check(`thread: inside recv, ${rule}`, ['thread', 'blocking'], (ctx) => ctx.blocking(() => start(ctx).recv())),
  ];
}

export const threadChecks: Check[] = [
  ...awaitedAndBlocking('each runs one call at a time, and there are no more than size', function* (ctx) {
    const pool = createPool(ctx, 2);
    const sent = [0, 1, 2, 3, 4];
    const results = (yield* all(sent.map((value) => pool.call('slowly', value)))) as Record<string, number>[];
    const column = (name: string): unknown[] => results.map((result) => result[name]);
    equal(column('value'), sent, 'the results');
    equal(column('others'), [0, 0, 0, 0, 0], 'the calls that each found running in its thread');
    equal(new Set(column('threadId')).size, 2, 'the threads');
    yield* pool.close();
  }),

  ...awaitedAndBlocking('arguments are cloned at the call, and what cannot be cloned is a TypeError', function* (ctx) {
    const pool = createPool(ctx, 1);
    const map = new Map([['n', 1]]);
    const calls = [pool.call('echo', map), pool.call('echo', map)];
    map.set('n', 2);
    for (const copy of yield* all(calls)) equal([...(copy as typeof map)], [['n', 1]], 'the argument');
    const attempt = coroutine(function* () {
      yield* pool.call('echo', () => {});
    });
    ensure(attempt.ready, 'a call with a function for an argument did not throw');
    equal((yield* failure(attempt, 'passing a function')).name, 'TypeError', 'passing a function');
    equal((yield* failure(pool.call('unclonable'), 'returning one')).name, 'TypeError', 'returning a function');
  }),

  ...awaitedAndBlocking('an error keeps its name, message, stack, code and cause', function* (ctx) {
    const { name, message, code, cause, stack } = yield* failure(createPool(ctx, 1).call('broken'), 'a throw');
    equal([name, message, code, cause?.message], ['FarError', 'too far', 'E_FAR', 'below'], 'the error');
    ensure(stack?.includes('functions.mjs'), `the stack does not show where it was thrown: ${stack}`);
  }),

  ...awaitedAndBlocking('one that dies is EIO, and is replaced', function* (ctx) {
    const pool = createPool(ctx, 1);
    const [before, exited, crashed, after] = [
      pool.call('who'),
      pool.call('exit'),
      pool.call('crash'),
      pool.call('who'),
    ];
    equal((yield* failure(exited, 'process.exit')).code, 'EIO', 'process.exit');
    const { code, cause } = yield* failure(crashed, 'an uncaught error');
    equal([code, cause?.message], ['EIO', 'uncaught'], 'an uncaught error');
    ensure((yield* before) !== (yield* after), 'a dead thread answered');
  }),

  ...awaitedAndBlocking('a module that does not load, or lacks the function, is named', function* (ctx) {
    const missing = yield* failure(createPool(ctx, 1).call('absent'), 'a missing function');
    ensure(missing.message.includes('absent'), `the error must name the function: ${missing.message}`);
    const pool = createPool(ctx, 1, "throw new Error('no good');");
    for (const call of [pool.call('first'), pool.call('second')]) {
      const { message } = yield* failure(call, 'a module that throws');
      ensure(/functions\.mjs.*no good/.test(message), `the error must name the module and the reason: ${message}`);
    }
  }),

  ...awaitedAndBlocking('cancelling a call ends it, and the next one runs', function* (ctx) {
    const pool = createPool(ctx, 1);
    const cells = new Int32Array(new SharedArrayBuffer(4));
    yield* pool.call('who');
    const [spinning, next] = [pool.call('spin', cells), pool.call('echo', 'next')];
    // The simulator waits for a call that has started, so there the call is cancelled before it starts.
    if (ctx.backend.name !== 'sim') while (Atomics.load(cells, 0) === 0) yield* race([sleep(1), spinning]);
    spinning.cancel();
    equal((yield* failure(spinning, 'the cancelled call')).code, 'ECANCELED', 'the cancelled call');
    equal(yield* next, 'next', 'the next call');
    yield* pool.close();
    const count = Atomics.load(cells, 0);
    yield* sleep(100);
    equal(Atomics.load(cells, 0), count, 'the count of the cancelled call, after close');
  }),
];
