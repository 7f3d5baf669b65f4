import { isPromiseLike } from '../base/arguments.js';
import { drive, isGenerator } from './coroutine.js';
import { isFuture, unpack } from './future.js';

function ignore(): void {}

/**
 * Calls a user's callback that may be a plain function, an async function or a generator, or may return a Future.
 * `onError` gets what it throws or fails with.
 */
export function runAsyncCallback<Argument>(
  callback: (argument: Argument) => unknown,
  argument: Argument,
  onError: (error: unknown) => void,
): void {
  try {
    const started = callback(argument);
    const result = isGenerator(started) ? drive(started, callback.name) : started;
    if (isFuture(result)) result.cb((future) => unpack(future, ignore, onError));
    else if (isPromiseLike(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}
