import { createAbortController } from '#host/process';
import { isPromiseLike, wrongType } from '../base/arguments.js';
import { cancelAll, willEnd } from '../future/cancellation.js';
import { drive, isGenerator } from '../future/coroutine.js';
import { type Future, FutureImpl, isFuture, type Wait } from '../future/future.js';
import type { Cancellation, Pending } from '../future/source.js';
import { Follower } from './follower.js';
import { adopt, BARE_PROMISE, SIGNALLED_PROMISE } from './promise.js';

/**
 * A function that starts some work. `signal` aborts when the work is cancelled, which is how a promise learns of that.
 */
export type Work<T> = (signal: AbortSignal) => Future<T> | Generator<Wait, T, unknown> | PromiseLike<T>;

/** One run of a Work function, whether it returns a Future, a generator or a promise. */
export class Task<T> extends Follower<T> {
  /** True for a group's task. The group cancels it even if others wait for it. */
  readonly passive: boolean;
  private controller: AbortController | undefined = undefined;

  constructor(inGroup = false) {
    super();
    this.passive = inGroup;
  }

  /** Set if the task was cancelled, or the Future that its work returned was. */
  get cancellation(): Cancellation | undefined {
    return this.result.cancellation ?? this.target?.cancellation;
  }

  /** If `work` throws, the task fails with that error. */
  start(work: Work<T>, name = work.name): FutureImpl<T> {
    let target: FutureImpl<T>;
    if (!ignoresArguments(work)) this.controller = createAbortController();
    try {
      target = toFuture(work(this.controller?.signal as AbortSignal), name);
    } catch (error) {
      target = FutureImpl.failed(error);
    }
    this.follow(target);
    // The task may have been cancelled while it was starting.
    const { cancellation, ready } = this.result;
    if (cancellation && !ready) cancelAll(this.cancel(cancellation.reason), cancellation.reason);
    return this.result;
  }

  *cancel(reason: unknown): Iterable<Pending> {
    const { target } = this;
    if (target) yield* this.passive && willEnd(target) ? [target] : (this.passOn(reason) ?? []);
    this.controller?.abort(reason);
  }

  describeWork(): string {
    return 'a task';
  }
}

/** Source text that starts with an empty list of parameters. `length` is 0 for `(...args)` and `(signal = x)` too. */
const NO_PARAMETERS = /^(?:async\s*)?(?:function)?[\s*]*[\w$]*\s*\(\s*\)/;

/**
 * Whether `work` has no way to see its argument, so that it needs no signal. Most work is like that, and making and
 * aborting a signal doubles the cost of a cancelled task: 18 µs in place of 9 on Node 20.
 */
function ignoresArguments(work: Work<unknown>): boolean {
  if (work.length > 0) return false;
  const source = Function.prototype.toString.call(work);
  return NO_PARAMETERS.test(source) && !source.includes('arguments') && !source.includes('[native code]');
}

function toFuture<T>(started: ReturnType<Work<T>>, name: string): FutureImpl<T> {
  if (isFuture(started)) return started as FutureImpl<T>;
  if (isGenerator(started)) return drive(started as Generator<Wait, T, unknown>, name);
  if (isPromiseLike(started)) return adopt(started as PromiseLike<T>, SIGNALLED_PROMISE);
  throw wrongType('the result of the work', 'a Future, a generator or a promise', started);
}

/**
 * Converts a promise to a Future. A function is called at once, with a signal that aborts when the Future is cancelled.
 */
export function fromPromise<T>(source: PromiseLike<T> | ((signal: AbortSignal) => PromiseLike<T>)): Future<T> {
  if (typeof source === 'function') return new Task<T>().start(source);
  if (!isPromiseLike(source)) throw wrongType('source', 'a promise, or a function that starts one', source);
  return isFuture(source) ? (source as FutureImpl<T>) : adopt(source, BARE_PROMISE);
}
