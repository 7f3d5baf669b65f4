// The two ways to protect work from a cancellation.
import { checkFuture, type Future, type FutureImpl } from '../future/future.js';
import { Follower } from './follower.js';

class Shield<T> extends Follower<T> {
  cancel(reason: unknown): undefined {
    const target = this.target as FutureImpl<T>;
    target.removeWaiter(this);
    // The target may have settled in this turn, and its result must not be lost.
    if (target.ready) this.run();
    else this.result.abort(reason);
  }

  describeWork(): string {
    return 'shielded work';
  }
}

class Uncancellable<T> extends Follower<T> {
  get endures(): boolean {
    return true;
  }

  describeWork(): string {
    return 'uncancellable work';
  }
}

/** Returns a Future with the same result, whose cancellation leaves `future` running. Use it for shared work. */
export function shield<T>(future: Future<T>): Future<T> {
  checkFuture('future', future);
  return new Shield<T>().follow(future as FutureImpl<T>);
}

/** Returns a Future with the same result, which even a cancelled coroutine waits for. Use it for cleaning up. */
export function uncancellable<T>(future: Future<T>): Future<T> {
  checkFuture('future', future);
  return new Uncancellable<T>().follow(future as FutureImpl<T>);
}
