// The queueing, against runners that the test answers by hand.
import { nodeBackend } from '@anyevent/backend-node';
import * as ae from '@anyevent/core';
import { defineBackend } from '@anyevent/core/backend';
import { describe, expect, test } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.js';

let runners = [];
const started = () => runners.flatMap(({ calls }) => calls.map(({ name }) => name));

function open() {
  const runner = {
    calls: [],
    stops: 0,
    call: (name, args, reply) => runner.calls.push({ name, args: structuredClone(args), reply }),
    stop: () => runner.stops++,
    whenGone: (done) => Object.assign(runner, { gone: done }),
  };
  runners.push(runner);
  return runner;
}

const testByHand = testOn(() => {
  runners = [];
  return defineBackend('by hand', nodeBackend().loop, { thread: { parallelism: () => 2, open } });
});

testByHand('threads start at need, up to the parallelism, and calls wait in order', async () => {
  const pool = ae.threadPool('node:path');
  expect(runners).toEqual([]);
  const calls = ['a', 'b', 'c', 'd'].map((name) => pool.call(name));
  expect(started()).toEqual(['a', 'b']);
  for (const index of [0, 1, 2]) runners[1].calls[index].reply.resolve(index);
  runners[0].calls[0].reply.resolve('first');
  expect([started(), await ae.all(calls)]).toEqual([
    ['a', 'b', 'c', 'd'],
    ['first', 0, 1, 2],
  ]);
});

testByHand('a waiting call that is cancelled never runs, and ends no thread', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const [, waiting, last] = ['a', 'b', 'c'].map((name) => pool.call(name));
  waiting.cancel();
  for (const index of [0, 1]) runners[0].calls[index].reply.resolve();
  await last;
  expect([started(), runners[0].stops]).toEqual([['a', 'c'], 0]);
});

testByHand('calls that are cancelled together start no threads on the way', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = ae.all(Array.from({ length: 100 }, () => pool.call('a')));
  await expect(ae.withTimeout(1, calls)).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  await ae.sleep(0);
  expect([started(), runners[0].stops]).toEqual([['a'], 1]);
});

testByHand('calls that are cancelled anywhere in the queue leave the others in order', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = [...'abcdef'].map((name) => pool.call(name));
  for (const index of [1, 3, 5]) calls[index].cancel();
  const last = pool.call('g');
  for (const index of [0, 1, 2, 3]) runners[0].calls[index].reply.resolve();
  await last;
  expect(started()).toEqual([...'aceg']);
});

testByHand('the thread of a cancelled call counts towards the size until it is gone', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  pool.call('a').cancel();
  const next = pool.call('b');
  await ae.sleep(0);
  expect(started()).toEqual(['a']);
  runners[0].gone();
  runners[0].calls[1].reply.resolve('done');
  expect([await next, runners.length]).toEqual(['done', 1]);
});

testByHand('close waits for a stopped thread, also if the call that waited for it is cancelled', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  pool.call('a').cancel();
  const next = pool.call('b');
  const closed = pool.close();
  await ae.sleep(0);
  next.cancel();
  await ae.sleep(0);
  expect(closed.ready).toBe(false);
  runners[0].gone();
  await closed;
  expect(started()).toEqual(['a']);
});

testByHand('a module that does not load fails all that wait, and a later call tries again', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = ae.allSettled(['a', 'b', 'c'].map((name) => pool.call(name)));
  runners[0].calls[0].reply.loadFailed('no good');
  expect((await calls).map(({ reason }) => reason)).toEqual(['no good', 'no good', 'no good']);
  pool.call('d').cancel();
  expect(started()).toEqual(['a', 'd']);
});

testByHand('a long line of calls that fail at once needs no stack', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = ae.allSettled(Array.from({ length: 20_000 }, () => pool.call('a')));
  runners[0].call = (_name, _args, reply) => reply.reject('refused');
  runners[0].calls[0].reply.reject('refused');
  expect(new Set((await calls).map(({ reason }) => reason))).toEqual(new Set(['refused']));
});

testByHand('close finishes the calls, refuses later ones, and waits for the threads', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = [pool.call('a'), pool.call('b')];
  const closed = pool.close();
  await expect(pool.call('late')).rejects.toMatchObject({ code: 'ECANCELED' });
  for (const index of [0, 1]) runners[0].calls[index].reply.resolve(index);
  expect([await ae.all(calls), runners[0].stops, closed.ready]).toEqual([[0, 1], 1, false]);
  runners[0].gone();
  await ae.all([closed, pool.close()]);
});

testByHand('disposing cancels every call, and calls back only afterwards', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const calls = [pool.call('a'), pool.call('b')];
  let told = false;
  calls[0].cb(() => {
    told = true;
  });
  pool[Symbol.dispose]();
  expect([told, ae.activeWatchers(), started()]).toEqual([false, [], ['a']]);
  for (const call of [...calls, pool.call('c')]) await expect(call).rejects.toMatchObject({ code: 'ECANCELED' });
});

testByHand('an argument that cannot be cloned throws, and takes no place', async () => {
  const pool = ae.threadPool('node:path', { size: 1 });
  const refused = () => expect(() => pool.call('f', Symbol())).toThrow(/arguments of f\(\) cannot be cloned/);
  refused();
  const call = pool.call('a');
  refused();
  runners[0].calls[0].reply.resolve('fine');
  expect([await call, started()]).toEqual(['fine', ['a']]);
});

describe('bad use', () => {
  for (const module of ['./work.js', 'work.js', 'lodash', 'https://example.test/a.js', new URL('data:,')]) {
    testOnNode(`the module ${module} is a TypeError that says what to do`, () =>
      expect(() => ae.threadPool(module)).toThrow(/module must be a file URL, an absolute path.*import\.meta\.url/),
    );
  }

  testOnNode('other arguments are named', () => {
    expect(() => ae.threadPool(undefined)).toThrow(/^module must be/);
    for (const size of [0, 1.5, '2']) expect(() => ae.threadPool('node:path', { size })).toThrow(/^size must be/);
    expect(() => ae.threadPool('node:path').call(Math.abs)).toThrow(/^name must be a string/);
  });

  test('a backend without threads is ENOTSUP', () =>
    ae.withBackend(defineBackend('bare', nodeBackend().loop), () => {
      expect(() => ae.threadPool('node:path')).toThrow(expect.objectContaining({ code: 'ENOTSUP' }));
    }));
});
