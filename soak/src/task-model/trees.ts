// Random programs of nested tasks. Each kind of node does what a careful user would, and tells the ledger.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import type { Tally } from '../harness/report.js';
import type { Rng } from '../harness/rng.js';
import type { Ledger } from './ledger.js';

export interface TaskFixture {
  readonly rng: Rng;
  readonly seen: Tally;
  readonly ledger: Ledger;
  readonly permits: ae.Semaphore;
  readonly channel: ae.Channel<string>;
  readonly handle: ae.Handle;
  /** Every Future created, so that the seed can cancel one and the final check can inspect them all. */
  readonly futures: ae.Future<unknown>[];
  /** Work that continues in the background, and is checked at the end. */
  readonly background: ae.Future<unknown>[];
}

type Steps = Generator<ae.Wait, void, unknown>;
type TreeBuilder = (fixture: TaskFixture, depth: number) => ae.Future<unknown>;

/** There are few distinct delays, so that many events happen at the same instant. */
const randomDelay = ({ rng }: TaskFixture): number => rng.pick([0, 1, 1, 2, 5, 20]);

function children(fixture: TaskFixture, depth: number): ae.Future<unknown>[] {
  return Array.from({ length: 1 + fixture.rng.below(3) }, () => randomTree(fixture, depth - 1));
}

/** Passes a result through layers that each promise not to lose it. */
function withRandomWrappers<T>(fixture: TaskFixture, start: () => ae.Future<T>): ae.Future<T> {
  const inner = (): ae.Future<T> => withRandomWrappers(fixture, start);
  const layers: (() => ae.Future<T>)[] = [
    () => ae.withTimeout(randomDelay(fixture), inner()),
    () => ae.race([inner()]),
    () => ae.retry(inner, { attempts: 2, delay: 1 }),
    () => ae.semaphore(1).run(inner),
    () =>
      ae.taskGroup(function* (group) {
        return yield* group.start(inner);
      }),
    () =>
      ae.coroutine(function* () {
        return (yield* ae.all([inner()]))[0] as T;
      }),
  ];
  const future = fixture.rng.chance(0.5) ? start() : fixture.rng.pick(layers)();
  fixture.futures.push(future);
  return future;
}

const LEAVES: Record<string, TreeBuilder> = {
  sleep: (fixture) => ae.sleep(randomDelay(fixture)),
  forEver: () => ae.condvar({ onCancel: () => {} }),
  fail: (fixture) =>
    ae.coroutine(function* () {
      if (fixture.rng.chance(0.7)) yield* ae.sleep(randomDelay(fixture));
      throw fixture.ledger.newError();
    }),
  send: (fixture) =>
    ae.coroutine(function* () {
      const item = fixture.ledger.newItem();
      const sending = fixture.channel.send(item);
      yield* fixture.rng.chance(0.5) ? sending : ae.withTimeout(randomDelay(fixture), sending);
      fixture.ledger.give(item);
    }),
  receive: (fixture) =>
    ae.coroutine(function* () {
      const { value } = yield* withRandomWrappers(fixture, () => fixture.channel.next());
      fixture.ledger.take(value as string);
    }),
  read: (fixture) =>
    ae.coroutine(function* () {
      fixture.ledger.take(
        yield* withRandomWrappers(fixture, () => fixture.handle.read(ae.line(), { onAbort: 'keep' })),
      );
    }),
  hold: (fixture) =>
    ae.coroutine(function* () {
      using _ = yield* withRandomWrappers(fixture, () => fixture.permits.acquire());
      yield* ae.sleep(randomDelay(fixture));
    }),
};

/** The losers of `all` and `race` keep running unobserved, so they are cancelled and checked afterwards. */
function combined(combine: (inputs: ae.Future<unknown>[]) => ae.Future<unknown>): TreeBuilder {
  return (fixture, depth) =>
    ae.coroutine(function* () {
      const inputs = children(fixture, depth);
      const whole = combine(inputs);
      try {
        const result = yield* whole;
        if (combine === ae.allSettled)
          for (const each of result as PromiseRejectedResult[]) fixture.ledger.observe(each.reason);
      } finally {
        const wasCancelled = (whole as { cancellation?: unknown }).cancellation !== undefined;
        if (wasCancelled) assert(areReady(inputs), 'a cancelled combinator did not wait for its inputs');
        else if (combine !== ae.allSettled) fixture.background.push(...inputs);
      }
    });
}

function areReady(futures: ae.Future<unknown>[]): boolean {
  return futures.every((future) => future.ready);
}

function* guarded(fixture: TaskFixture, depth: number): Steps {
  const { rng, ledger } = fixture;
  const cleanedUp = ledger.enterTry();
  let caught: unknown;
  try {
    for (let steps = 1 + rng.below(2); steps > 0; steps--) yield* randomTree(fixture, depth - 1);
  } catch (error) {
    caught = error;
  }
  if (rng.chance(0.5)) yield* ae.uncancellable(ae.sleep(randomDelay(fixture)));
  cleanedUp();
  if (caught === undefined) return;
  if (rng.chance(0.7)) throw caught;
  ledger.observe(caught);
  fixture.seen.add('errors caught');
  if (rng.chance(0.5)) throw ledger.newError();
}

function* withFinally(fixture: TaskFixture, depth: number): Steps {
  const cleanedUp = fixture.ledger.enterTry();
  try {
    yield* guarded(fixture, depth);
  } finally {
    yield* ae.uncancellable(ae.sleep(randomDelay(fixture)));
    cleanedUp();
  }
}

function group(fixture: TaskFixture, depth: number): ae.Future<unknown> {
  const tasks: ae.Future<unknown>[] = [];
  const whole = ae.taskGroup(function* (group) {
    ae.timer(Infinity, () => {}, { signal: group.signal });
    for (let left = 1 + fixture.rng.below(4); left > 0; left--) {
      const task = group.start(() =>
        fixture.rng.chance(0.5) ? randomTree(fixture, depth - 1) : withFinally(fixture, depth),
      );
      tasks.push(task);
      fixture.futures.push(task);
      if (fixture.rng.chance(0.3)) yield* ae.sleep(randomDelay(fixture));
      if (fixture.rng.chance(0.1)) yield* task;
      if (fixture.rng.chance(0.1)) group.cancelTasks();
    }
  });
  return ae.coroutine(function* () {
    try {
      yield* whole;
    } finally {
      assert(areReady(tasks), 'a group ended before its tasks');
    }
  });
}

const BRANCHES: Record<string, TreeBuilder> = {
  group,
  coroutine: (fixture, depth) => ae.coroutine(() => withFinally(fixture, depth)),
  withTimeout: (fixture, depth) => ae.withTimeout(randomDelay(fixture), randomTree(fixture, depth - 1)),
  run: (fixture, depth) => fixture.permits.run(() => randomTree(fixture, depth - 1)),
  retry: (fixture, depth) =>
    ae.retry(() => randomTree(fixture, depth - 1), {
      attempts: 3,
      delay: 2,
      when(error): boolean {
        fixture.ledger.observe(error);
        return true;
      },
    }),
  shield(fixture, depth): ae.Future<unknown> {
    const work = randomTree(fixture, depth - 1);
    fixture.background.push(work);
    return ae.shield(work);
  },
  all: combined(ae.all),
  race: combined(ae.race),
  allSettled: combined(ae.allSettled),
};

export function randomTree(fixture: TaskFixture, depth: number): ae.Future<unknown> {
  const kinds = depth > 0 && fixture.rng.chance(0.85) ? BRANCHES : LEAVES;
  const future = fixture.rng.pick(Object.values(kinds))(fixture, depth);
  fixture.futures.push(future);
  return future;
}
