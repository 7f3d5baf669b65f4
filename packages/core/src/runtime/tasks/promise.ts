import { FutureImpl } from '../future/future.js';
import { notePromise } from '../future/promised.js';
import { failureOf } from '../future/reasons.js';
import type { Source } from '../future/source.js';

const describeWork = (): string => 'a promise';

/** Nothing can stop a bare promise, so a cancelled waiter stops waiting. */
export const BARE_PROMISE: Source = { isPromise: true, describeWork };

/** This promise's work has a signal, which its task aborts, so a cancelled waiter waits for it to settle. */
export const SIGNALLED_PROMISE: Source = { isPromise: true, describeWork, cancel: () => undefined };

/** Returns a Future for the result of `promise`. */
export function adopt<T>(promise: PromiseLike<T>, source: Source): FutureImpl<T> {
  const result = new FutureImpl<T>(source);
  notePromise(result);
  Promise.resolve(promise).then(
    (value) => result.resolve(value),
    (error: unknown) => result.reject(failureOf(error, result.cancellation)),
  );
  return result;
}
