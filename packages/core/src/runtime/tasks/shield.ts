// The two ways to keep a cancellation from some work.
import { checkFuture, type Future, type FutureImpl } from '../future/future.js';
import { Follower } from './follower.js';

class Shield<T> extends Follower<T> {
  cancel(reason: unknown): undefined {
    const target = this.target as FutureImpl<T>;
    target.removeWaiter(this);
    // Its result may have come in this turn, and is not to be lost.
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

/** The same result; but cancelling it leaves `future` running. For work that is shared. */
export function shield<T>(future: Future<T>): Future<T> {
  checkFuture('future', future);
  return new Shield<T>().follow(future as FutureImpl<T>);
}

/** The same result; and even a cancelled coroutine waits for it. For cleaning up. */
export function uncancellable<T>(future: Future<T>): Future<T> {
  checkFuture('future', future);
  return new Uncancellable<T>().follow(future as FutureImpl<T>);
}
