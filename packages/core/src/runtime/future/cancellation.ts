// The mechanism of cancellation. docs/guides/tasks.md has the rules.
import { AnyEventError } from '../base/errors.js';
import { holdingCallbacks, type Waiter } from './notify.js';
import { type Cancellation, type Pending, sourceOf } from './source.js';
import { noteCancelReason } from './unobserved.js';

export function defaultReason(): AnyEventError {
  return new AnyEventError('ECANCELED', 'the work was cancelled');
}

/** Cancels each Future and the work below it, depth first. Callbacks run in the next turn. */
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

/** Whether a cancelled waiter should still wait for `future`, because it is ready, cancellable or `uncancellable`. */
export function willEnd(future: Pending): boolean {
  return future.ready || canCancel(future) || sourceOf(future)?.endures === true;
}

/**
 * Returns the cancellation that may have caused an error of `part`. Uncancellable work has none, so all its errors
 * are real failures.
 */
export function cancellationOf(part: Pending, waiters: Cancellation | undefined): Cancellation | undefined {
  return sourceOf(part)?.endures ? undefined : (part.cancellation ?? waiters);
}

/**
 * Decides whether the cancelled `waiter` keeps waiting for `future`, and removes it otherwise. If it does, the caller
 * cancels `future`. Work that another waiter still needs is not cancelled.
 */
export function keepsWaiting(waiter: Waiter, future: Pending): boolean {
  const stays = canCancel(future) ? !future.hasOtherWaiters(waiter) : willEnd(future);
  if (!stays) future.removeWaiter(waiter);
  return stays;
}
