import { Context } from '#host/context';
import { checkFunction, wrongType } from '../base/arguments.js';
import { Cell, type Future, isFuture, type Wait } from './future.js';
import type { Waiter } from './notify.js';

class Coroutine<T> implements Waiter {
  readonly result = new Cell<T>();
  private readonly context = new Context();
  private readonly steps: Generator<Wait, T, unknown>;

  constructor(steps: Generator<Wait, T, unknown>) {
    this.steps = steps;
  }

  run(): void {
    this.context.enter(this.advance, this, undefined);
  }

  /** A Future's own iterator takes its result, so nothing is passed in. */
  advance(): void {
    let step: IteratorResult<unknown, T>;
    try {
      step = this.steps.next();
      while (!step.done && !(isFuture(step.value) && !step.value.ready)) {
        step = this.steps.throw(wrongType('what a coroutine waits for', 'a Future, after yield*', step.value));
      }
    } catch (error) {
      this.result.reject(error);
      return;
    }
    if (step.done) this.result.resolve(step.value);
    else (step.value as Cell<unknown>).addWaiter(this);
  }
}

/** @internal */
export function checkGenerator(name: string, value: unknown): void {
  if (
    typeof (value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] !== 'function' ||
    !('throw' in Object(value))
  ) {
    throw new TypeError(`${name} must be a generator function: function* () { … }, and not async`);
  }
}

/** Runs `body` at once. `yield*` waits for a Future as `await` would, but also works while `recv()` blocks. */
export function coroutine<T>(body: () => Generator<Wait, T, unknown>): Future<T> {
  checkFunction('body', body);
  const steps = body();
  checkGenerator('body', steps);
  const running = new Coroutine(steps);
  running.advance();
  return running.result;
}
