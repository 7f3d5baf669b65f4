// A server's callback may be a plain function, an async function or a generator, or may return a Future.
import { isPromiseLike } from '../base/arguments.js';
import { drive, isGenerator } from './coroutine.js';
import { isFuture, unpack } from './future.js';

/** Returns what the callback returns, except that a generator is started as a coroutine, and its Future returned. */
export function startCallback<Argument>(callback: (argument: Argument) => unknown, argument: Argument): unknown {
  const result = callback(argument);
  return isGenerator(result) ? drive(result, callback.name) : result;
}

/** Runs a callback whose value does not matter. `onError` gets what it throws or fails with. */
export function runCallback<Argument>(
  callback: (argument: Argument) => unknown,
  argument: Argument,
  onError: (error: unknown) => void,
): void {
  try {
    const result = startCallback(callback, argument);
    if (isFuture(result)) result.cb((future) => unpack(future, () => {}, onError));
    else if (isPromiseLike(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}
