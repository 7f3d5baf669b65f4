// Random programs of nested tasks. Each kind of node does what a careful user would, and tells the ledger.
import assert from 'node:assert/strict';
import * as ae from '@anyevent/core';
import type { Dice } from '../harness/dice.js';
import type { Tally } from '../harness/report.js';
import type { Ledger } from './ledger.js';

export interface Stage {
  readonly dice: Dice;
  readonly seen: Tally;
  readonly ledger: Ledger;
  readonly permits: ae.Semaphore;
  readonly channel: ae.Channel<string>;
  readonly handle: ae.Handle;
  /** Every Future made, for the seed to cancel, and for the end to check. */
  readonly futures: ae.Future<unknown>[];
  /** Work that runs on by itself, and is looked at in the end. */
  readonly strays: ae.Future<unknown>[];
}

type Steps = Generator<ae.Wait, void, unknown>;
type Node = (stage: Stage, depth: number) => ae.Future<unknown>;

/** Few lengths, so that much happens at the same instant. */
const pause = ({ dice }: Stage): number => dice.pick([0, 1, 1, 2, 5, 20]);

function children(stage: Stage, depth: number): ae.Future<unknown>[] {
  return Array.from({ length: 1 + stage.dice.below(3) }, () => grow(stage, depth - 1));
}

/** Passes a result through layers that each promise not to lose it. */
function through<T>(stage: Stage, start: () => ae.Future<T>): ae.Future<T> {
  const inner = (): ae.Future<T> => through(stage, start);
  const layers: (() => ae.Future<T>)[] = [
    () => ae.withTimeout(pause(stage), inner()),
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
  const future = stage.dice.chance(0.5) ? start() : stage.dice.pick(layers)();
  stage.futures.push(future);
  return future;
}

const LEAVES: Record<string, Node> = {
  sleep: (stage) => ae.sleep(pause(stage)),
  forEver: () => ae.condvar({ onCancel: () => {} }),
  fail: (stage) =>
    ae.coroutine(function* () {
      if (stage.dice.chance(0.7)) yield* ae.sleep(pause(stage));
      throw stage.ledger.newError();
    }),
  send: (stage) =>
    ae.coroutine(function* () {
      const item = stage.ledger.newItem();
      const sending = stage.channel.send(item);
      yield* stage.dice.chance(0.5) ? sending : ae.withTimeout(pause(stage), sending);
      stage.ledger.give(item);
    }),
  receive: (stage) =>
    ae.coroutine(function* () {
      const { value } = yield* through(stage, () => stage.channel.next());
      stage.ledger.take(value as string);
    }),
  read: (stage) =>
    ae.coroutine(function* () {
      stage.ledger.take(yield* through(stage, () => stage.handle.read(ae.line(), { onAbort: 'keep' })));
    }),
  hold: (stage) =>
    ae.coroutine(function* () {
      using _ = yield* through(stage, () => stage.permits.acquire());
      yield* ae.sleep(pause(stage));
    }),
};

/** The losers of `all` and `race` run on unheard, so they are ended and looked at afterwards. */
function combined(combine: (inputs: ae.Future<unknown>[]) => ae.Future<unknown>): Node {
  return (stage, depth) =>
    ae.coroutine(function* () {
      const inputs = children(stage, depth);
      const whole = combine(inputs);
      try {
        const result = yield* whole;
        if (combine === ae.allSettled)
          for (const each of result as PromiseRejectedResult[]) stage.ledger.see(each.reason);
      } finally {
        const wasCancelled = (whole as { cancellation?: unknown }).cancellation !== undefined;
        if (wasCancelled) assert(areReady(inputs), 'a cancelled combinator did not wait for its inputs');
        else if (combine !== ae.allSettled) stage.strays.push(...inputs);
      }
    });
}

function areReady(futures: ae.Future<unknown>[]): boolean {
  return futures.every((future) => future.ready);
}

function* guarded(stage: Stage, depth: number): Steps {
  const { dice, ledger } = stage;
  const cleanedUp = ledger.enterTry();
  let caught: unknown;
  try {
    for (let steps = 1 + dice.below(2); steps > 0; steps--) yield* grow(stage, depth - 1);
  } catch (error) {
    caught = error;
  }
  if (dice.chance(0.5)) yield* ae.uncancellable(ae.sleep(pause(stage)));
  cleanedUp();
  if (caught === undefined) return;
  if (dice.chance(0.7)) throw caught;
  ledger.see(caught);
  stage.seen.add('errors caught');
  if (dice.chance(0.5)) throw ledger.newError();
}

function* withFinally(stage: Stage, depth: number): Steps {
  const cleanedUp = stage.ledger.enterTry();
  try {
    yield* guarded(stage, depth);
  } finally {
    yield* ae.uncancellable(ae.sleep(pause(stage)));
    cleanedUp();
  }
}

function group(stage: Stage, depth: number): ae.Future<unknown> {
  const tasks: ae.Future<unknown>[] = [];
  const whole = ae.taskGroup(function* (group) {
    ae.timer(Infinity, () => {}, { signal: group.signal });
    for (let left = 1 + stage.dice.below(4); left > 0; left--) {
      const task = group.start(() => (stage.dice.chance(0.5) ? grow(stage, depth - 1) : withFinally(stage, depth)));
      tasks.push(task);
      stage.futures.push(task);
      if (stage.dice.chance(0.3)) yield* ae.sleep(pause(stage));
      if (stage.dice.chance(0.1)) yield* task;
      if (stage.dice.chance(0.1)) group.cancelTasks();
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

const BRANCHES: Record<string, Node> = {
  group,
  coroutine: (stage, depth) => ae.coroutine(() => withFinally(stage, depth)),
  withTimeout: (stage, depth) => ae.withTimeout(pause(stage), grow(stage, depth - 1)),
  run: (stage, depth) => stage.permits.run(() => grow(stage, depth - 1)),
  retry: (stage, depth) =>
    ae.retry(() => grow(stage, depth - 1), {
      attempts: 3,
      delay: 2,
      when(error): boolean {
        stage.ledger.see(error);
        return true;
      },
    }),
  shield(stage, depth): ae.Future<unknown> {
    const work = grow(stage, depth - 1);
    stage.strays.push(work);
    return ae.shield(work);
  },
  all: combined(ae.all),
  race: combined(ae.race),
  allSettled: combined(ae.allSettled),
};

export function grow(stage: Stage, depth: number): ae.Future<unknown> {
  const kinds = depth > 0 && stage.dice.chance(0.85) ? BRANCHES : LEAVES;
  const future = stage.dice.pick(Object.values(kinds))(stage, depth);
  stage.futures.push(future);
  return future;
}
