import { getEventListeners } from 'node:events';
import * as ae from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { describe, expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { everyWay, failure, HOUR, logged, throwing, untilCancelled } from './kit.ts';

const why = new Error('why');

describe('a group', () => {
  everyWay('fails with a failure that its body has caught, and aborts its signal after its tasks', function* () {
    const order = [];
    const group = ae.taskGroup(function* ({ start, signal }) {
      signal.addEventListener('abort', () => order.push(['signal', signal.reason.cause]));
      start(() => ae.condvar({ onCancel: (reason) => order.push(['task', reason.cause]) }));
      yield* failure(start(throwing(why)));
      start(() => order.push('started while failing'));
      return 'a value';
    });
    expect(yield* failure(group)).toBe(why);
    expect(order).toEqual([
      ['task', why],
      ['signal', why],
    ]);
  });

  everyWay('takes an ECANCELED for a failure, unless that task was cancelled', function* () {
    const stray = new ae.AnyEventError('ECANCELED', 'somebody destroyed the handle');
    expect(yield* failure(ae.taskGroup(({ start }) => start(throwing(stray))))).toBe(stray);
    const patient = ae.taskGroup(function* ({ start }) {
      const nap = start(() => ae.sleep(HOUR));
      return (yield* failure(ae.withTimeout(1, nap))).code;
    });
    expect(yield* patient).toBe('ETIMEDOUT');
  });

  everyWay('that is cancelled gives its value only if nothing was cut short', function* () {
    const groups = [() => ae.uncancellable(ae.sleep(1)), untilCancelled].map((work) =>
      ae.taskGroup(function* ({ start }) {
        start(() => work());
        return 'whole';
      }),
    );
    for (const group of groups) group.cancel(why);
    expect([yield* groups[0], yield* failure(groups[1])]).toEqual(['whole', why]);
  });

  everyWay('cancels its tasks whoever else waits for them, and logs one failure once', function* () {
    const lines = logged();
    const watched = ae.sleep(HOUR);
    watched.cb(() => {});
    const group = ae.taskGroup(function* ({ start }) {
      start(() => watched);
      yield* start(throwing(why));
    });
    expect([yield* failure(group), watched.ready, lines.warn]).toEqual([why, true, []]);
  });

  test('takes async functions, whose signals abort, and waits for them', async () => {
    const controller = new AbortController();
    const ended = [];
    const group = ae.taskGroup(async ({ start }) => {
      await start(async (signal) => {
        await ae.sleep(HOUR, { signal }).finally(() => ae.sleep(1).then(() => ended.push('task')));
      });
    }, controller);
    controller.abort(why);
    await expect(group).rejects.toBe(why);
    expect(ended).toEqual(['task']);
  });
});

describe('a semaphore', () => {
  everyWay('starts no work that was cancelled as its permit came, and passes the permit on', function* () {
    const lock = ae.semaphore(1);
    const permit = yield* lock.acquire();
    const [late, next] = [lock.run(() => expect.fail('it started')), lock.run(() => ae.sleep(0))];
    permit[Symbol.dispose]();
    late.cancel(why);
    expect(yield* failure(late)).toBe(why);
    yield* next;
    expect([lock.available, lock.waiting]).toEqual([1, 0]);
  });

  everyWay('gives nothing to a signal that has aborted, though its listener has not run yet', function* () {
    const [lock, controller] = [ae.semaphore(1), new AbortController()];
    const permit = yield* lock.acquire();
    controller.signal.addEventListener('abort', () => permit[Symbol.dispose]());
    const waiting = lock.acquire(controller);
    controller.abort(why);
    expect([yield* failure(waiting), yield* failure(lock.acquire(controller)), lock.available]).toEqual([why, why, 1]);
  });
});

describe('a channel', () => {
  everyWay('keeps the order of senders that had to wait', function* () {
    const channel = ae.channel(2);
    const sends = [1, 2, 3, 4, 5].map((value) => channel.send(value));
    sends[3].cancel();
    const received = [];
    while (received.length < 4) received.push((yield* channel.next()).value);
    expect(received).toEqual([1, 2, 3, 5]);
  });

  everyWay('is closed by its signal, with the reason, and leaves no listener', function* () {
    const controller = new AbortController();
    const [aborted, closed] = [ae.channel(1, controller), ae.channel(1, controller)];
    closed.close();
    aborted.trySend('kept');
    const waiting = aborted.send('refused');
    controller.abort(why);
    expect(yield* failure(waiting)).toMatchObject({ code: 'EPIPE', cause: why });
    expect([(yield* aborted.next()).value, yield* failure(aborted.next())]).toEqual(['kept', why]);
    expect([(yield* closed.next()).done, getEventListeners(controller.signal, 'abort')]).toEqual([true, []]);
  });

  test('loses no value to an iterator that was left while it waited', async () => {
    const channel = ae.channel(1);
    const iterator = channel[Symbol.asyncIterator]();
    const step = iterator.next();
    await iterator.return();
    channel.trySend('kept');
    expect([(await step).done, channel.length]).toEqual([true, 1]);
  });
});

describe('retry', () => {
  everyWay('gives up on a bug at once, but not on a TypeError with a cause', function* () {
    const counts = [];
    for (const error of [new RangeError('a bug'), new TypeError('fetch failed', { cause: why })]) {
      let calls = 0;
      const work = () => throwing(++calls && error)();
      expect(yield* failure(ae.retry(work, { delay: 0, attempts: 3 }))).toBe(error);
      counts.push(calls);
    }
    expect(counts).toEqual([1, 3]);
  });

  everyWay("tells a browser's network error from a bug by its message", function* () {
    const network = ['Failed to fetch', 'NetworkError when attempting to fetch resource.', 'Load failed'];
    for (const message of [...network, "Failed to execute 'fetch' on 'Window'", 'fetch is not a function']) {
      let calls = 0;
      const work = () => throwing(++calls && new TypeError(message))();
      yield* failure(ae.retry(work, { delay: 0, attempts: 3 }));
      expect([message, calls]).toEqual([message, network.includes(message) ? 3 : 1]);
    }
  });

  test('draws its waits from the seed, which disturbs no other choice', async () => {
    const run = (seed, draws) =>
      simulate({ seed }, async (sim) => {
        for (let draw = 0; draw < draws; draw++) ae.random();
        await ae.retry(throwing(why), { attempts: 3 }).catch(() => {});
        return [ae.now(), sim.random()];
      });
    const [first, again, drawn] = [await run(1, 0), await run(1, 0), await run(1, 1)];
    expect([again, drawn[1], drawn[0] === first[0]]).toEqual([first, first[1], false]);
    expect(first[0] >= 150 && first[0] <= 300).toBe(true);
  });
});

test('a cancelled promise that rejects with an AbortError gives the reason', async () => {
  const { setTimeout } = await import('node:timers/promises');
  const work = ae.fromPromise((signal) => setTimeout(HOUR, undefined, { signal }));
  work.cancel(why);
  await expect(work).rejects.toBe(why);
});

test('with an aborted signal nothing starts', async () => {
  const options = { signal: AbortSignal.abort(why) };
  const never = () => expect.fail('it started');
  for (const start of [ae.coroutine, ae.taskGroup, ae.retry]) await expect(start(never, options)).rejects.toBe(why);
});

test('a signal that outlives the work keeps no listener for it', async () => {
  const { signal } = new AbortController();
  const work = function* () {
    yield* ae.sleep(0);
  };
  await ae.all([ae.coroutine, ae.taskGroup, ae.retry].map((start) => start(work, { signal })));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('work gets its signal, however it takes it', async () => {
  const signals = [];
  const keep = (signal) => ae.all(signals.push(signal) && []);
  const forms = [
    keep,
    keep.bind(null),
    (...args) => keep(...args),
    (signal = undefined) => keep(signal),
    new Proxy((...args) => keep(...args), {}),
    function () {
      // biome-ignore lint/complexity/noArguments: this is the form on trial
      return keep(arguments[0]);
    },
  ];
  for (const work of forms) await ae.retry(work);
  expect(signals.map((signal) => signal instanceof AbortSignal)).toEqual(forms.map(() => true));
});
