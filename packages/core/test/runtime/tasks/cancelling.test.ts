import * as ae from '@anyevent/core';
import { expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { open } from '../../io/handle/kit.ts';
import { everyWay, failure, HOUR, logged, throwing, untilCancelled } from './kit.ts';

const why = new Error('why');

everyWay("cancelling a Handle's Futures is aborting them", function* () {
  const [draining, closing, secure] = [open({}, 1).handle, open({}, 1).handle, open().handle];
  for (const handle of [draining, closing]) handle.pushWrite('too much');
  const futures = [draining.drained(), closing.close(), secure.read(ae.line())];
  for (const future of futures) future.cancel(why);
  for (const future of futures) expect(yield* failure(future)).toBe(why);
  draining.closed.cancel();
  expect([draining, closing, secure].map((handle) => handle.closed.ready)).toEqual([false, true, true]);
  draining.destroy();
});

test('cancelling a connect, a listen or a command frees what it had', async () => {
  using server = await ae.tcpServer({}, (stream) => stream.close());
  for (const future of [ae.tcpConnect(server.address), ae.tcpServer({}, () => {}), ae.runCommand(['sleep', '60'])]) {
    future.cancel();
    await expect(future).rejects.toMatchObject({ code: 'ECANCELED' });
  }
});

everyWay('a coroutine gets the reason from this wait and each later one, but keeps ready results', function* () {
  const [plain, ready] = [ae.condvar(), ae.sleep(0)];
  yield* ready;
  const work = ae.coroutine(function* () {
    return [yield* failure(ae.sleep(HOUR)), yield* failure(plain), yield* ready, yield* failure(untilCancelled())];
  });
  work.cancel(why);
  work.cancel(new Error('too late'));
  expect([yield* work, plain.ready]).toEqual([[why, why, undefined, why], false]);
});

everyWay('work that two wait for is cancelled by the second', function* () {
  const shared = ae.sleep(HOUR);
  const waiters = [ae.all([shared]), ae.withTimeout(HOUR, shared)];
  waiters[0].cancel(why);
  expect(shared.ready).toBe(false);
  waiters[1].cancel(why);
  expect(shared.ready).toBe(true);
  yield* ae.allSettled(waiters);
});

everyWay('no callback runs inside cancel, even if onCancel sends a condvar', function* () {
  const [other, called, order] = [ae.condvar(), ae.condvar(), []];
  other.cb(() => called.send(order.push('callback')));
  const work = ae.condvar({ onCancel: () => other.send() });
  work.cancel();
  order.push('returned');
  yield* called;
  expect(order).toEqual(['returned', 'callback']);
});

everyWay('a throw in onCancel goes to onUncaught, and stops no other cancellation', function* () {
  const thrown = [];
  using _ = ae.onUncaught((error) => thrown.push(error));
  const both = ae.all([ae.condvar({ onCancel: throwing(why) }), ae.sleep(HOUR)]);
  both.cancel();
  expect(thrown).toEqual([]);
  expect([(yield* failure(both)).code, thrown]).toEqual(['ECANCELED', [why]]);
});

everyWay("a real failure takes the reason's place, and a wrapper of the reason does not", function* () {
  const lines = logged();
  const broken = new Error('broken');
  expect(yield* failure(ae.withTimeout(1, untilCancelled(throwing(broken))))).toBe(broken);
  const wrapping = ae.coroutine(function* () {
    throw new Error('the query failed', { cause: yield* failure(ae.sleep(HOUR)) });
  });
  expect((yield* failure(ae.withTimeout(1, wrapping))).code).toBe('ETIMEDOUT');
  expect(lines).toEqual({ warn: [], info: [expect.stringContaining('the query failed')] });
});

everyWay('a cancelled combinator gives a value that came all the same, and logs what it cannot give', function* () {
  const lines = logged();
  const stubborn = () => ae.uncancellable(ae.sleep(1));
  const breaking = (message) => untilCancelled(throwing(new Error(message)));
  const whole = [
    ae.all([stubborn(), stubborn()]),
    ae.all([stubborn(), untilCancelled()]),
    ae.race([untilCancelled(), stubborn()]),
    ae.all([breaking('first'), breaking('second')]),
  ];
  for (const each of whole) each.cancel(why);
  const results = (yield* ae.allSettled(whole)).map(({ status, reason }) => reason?.message ?? status);
  expect(results).toEqual(['fulfilled', 'why', 'fulfilled', 'first']);
  expect(lines.warn).toEqual([expect.stringContaining('second')]);
});

everyWay('a cancelled coroutine that spins on ready results lets the loop turn, and is ended', function* () {
  const lines = logged();
  const ready = ae.sleep(0);
  let laps = 0;
  const spinning = ae.coroutine(function* spin() {
    yield* failure(ae.sleep(HOUR));
    for (; laps < 5000; laps++) yield* ready;
  });
  yield* ready;
  spinning.cancel(why);
  yield* ae.sleep(0);
  expect(spinning.ready).toBe(false);
  expect([yield* failure(spinning), laps]).toEqual([why, 1000]);
  expect(lines.warn).toEqual([
    expect.stringMatching(/the coroutine spin.* was cancelled, went on for 1000 more waits/),
  ]);
});

everyWay('waits for uncancellable work are not counted against it', function* () {
  const ready = ae.sleep(0);
  const thorough = ae.coroutine(function* () {
    yield* failure(ae.sleep(HOUR));
    for (let step = 0; step < 1100; step++) yield* ae.uncancellable(ready);
    return 'cleaned up';
  });
  thorough.cancel();
  expect(yield* thorough).toBe('cleaned up');
});

test('a chain 100,000 deep is cancelled at once, and ends, without overflowing the stack', async () => {
  const links = [
    (inner) =>
      ae.coroutine(function* () {
        yield* inner;
      }),
    (inner) => ae.all([inner]),
    (inner) => ae.withTimeout(HOUR, inner),
    (inner) => ae.taskGroup(() => inner),
    (inner) => ae.retry(() => inner),
  ];
  const innermost = ae.sleep(HOUR);
  let chain = innermost;
  for (let depth = 0; depth < 100_000; depth++) chain = links[depth % links.length](chain);
  chain.cancel(why);
  expect(innermost.ready).toBe(true);
  await expect(chain).rejects.toBe(why);
});

everyWay('a shield that is cancelled still gives a result that has just come', function* () {
  const channel = ae.channel();
  const shielded = ae.shield(channel.next());
  channel.trySend('item');
  shielded.cancel();
  expect((yield* shielded).value).toBe('item');
});

everyWay('the first reason stays, also if a timeout expires during the clean-up', function* () {
  const gate = ae.condvar();
  const work = ae.coroutine(function* () {
    const reason = yield* failure(ae.sleep(HOUR));
    yield* ae.uncancellable(gate);
    throw reason;
  });
  work.cancel();
  const limited = ae.withTimeout(0, work);
  yield* ae.sleep(30);
  gate.send();
  expect((yield* failure(limited)).code).toBe('ECANCELED');
});

everyWay('every error of uncancellable work is a failure', function* () {
  const [inner, error] = [ae.condvar(), new Error('the upload failed', { cause: { name: 'AbortError' } })];
  const waiters = [ae.withTimeout(HOUR, ae.uncancellable(inner)), ae.all([ae.uncancellable(inner)])];
  for (const waiter of waiters) waiter.cancel();
  inner.croak(error);
  for (const waiter of waiters) expect(yield* failure(waiter)).toBe(error);
});

everyWay('callbacks keep their order if one is added during cancel', function* () {
  const [order, first] = [[], ae.condvar({ onCancel: () => {} })];
  first.cb(() => order.push(1));
  const group = ae.taskGroup(function* ({ start }) {
    start(() => first);
    start(() => ae.condvar({ onCancel: () => first.cb(() => order.push(2)) }));
  });
  group.cancel();
  yield* failure(group);
  expect(order).toEqual([1, 2]);
});
