// The whole mechanism of cancelling. docs/tasks.md has the rules.
import { AnyEventError } from '../base/errors.js';
import { holdingCallbacks, type Waiter } from './notify.js';
import { type Cancellation, type Pending, sourceOf } from './source.js';
import { noteCancelReason } from './unobserved.js';

export function defaultReason(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the work was cancelled');
}

/** Cancels each Future and all that it passes that on to, depth first. Callbacks wait for the next turn. */
export function cancelAll(futures: Iterable<Pending>, reason: unknown): void {
  const cancellation = { reason };
  noteCancelReason(reason);
  holdingCallbacks(() => {
    const path = [futures[Symbol.iterator]()];
    for (let level = path.at(-1); level; level = path.at(-1)) {
      const { done, value: future } = level.next();
      if (done) {
        path.pop();
      } else if (canCancel(future) && !future.cancellation) {
        future.cancellation = cancellation;
        const below = future.source?.cancel?.(reason);
        if (below) path.push(below[Symbol.iterator]());
      }
    }
  });
}

function canCancel(future: Pending): boolean {
  return !future.ready && sourceOf(future)?.cancel !== undefined;
}

/** Whether its end is worth waiting for after a cancellation: it has come, it can be hastened, or it must be awaited. */
export function willEnd(future: Pending): boolean {
  return future.ready || canCancel(future) || sourceOf(future)?.endures === true;
}

/** By what to judge the error of `part`, whose waiter was cancelled. Nothing reaches uncancellable work, so all its errors are real. */
export function cancellationOf(part: Pending, waiters: Cancellation | undefined): Cancellation | undefined {
  return sourceOf(part)?.endures ? undefined : (part.cancellation ?? waiters);
}

/**
 * `waiter` has been cancelled. It stays only if the end of `future` is worth waiting for, and then passes the
 * cancellation on. Work that another waiter still wants is left alone. Returns false if it has stopped waiting.
 */
export function keepsWaiting(waiter: Waiter, future: Pending): boolean {
  const stays = canCancel(future) ? !future.hasOtherWaiters(waiter) : willEnd(future);
  if (!stays) future.removeWaiter(waiter);
  return stays;
}
