import { onAbort } from '../base/abort.js';
import type { Loop } from '../loop/loop.js';
import type { FutureImpl } from './future.js';

/** Cancels `future` when `signal` aborts, or now if it has. */
export function cancelOnAbort(signal: AbortSignal, future: FutureImpl<unknown>): void {
  if (signal.aborted) future.cancel(signal.reason);
  else future.whenSettled(onAbort(signal, () => future.cancel(signal.reason)));
}

/**
 * When `signal` aborts, fails `future` with its reason and then runs `after`. Returns a function that unsubscribes, to
 * be called just before the Future is settled in any other way.
 *
 * One abort may concern a Handle and several of its Futures, and the first listener destroys the Handle. The other
 * Futures must still fail with the reason, so unsubscribing after the abort also fails the Future.
 */
export function abortOn(signal: AbortSignal, future: FutureImpl<unknown>, loop: Loop, after: () => void): () => void {
  const cancel = (): void => future.abort(signal.reason, loop);
  const abort = (): void => {
    cancel();
    after();
  };
  if (signal.aborted) {
    abort();
    return cancel;
  }
  const withdraw = onAbort(signal, abort);
  return () => {
    withdraw();
    if (signal.aborted) cancel();
  };
}
