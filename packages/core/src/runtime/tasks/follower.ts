import { keepsWaiting } from '../future/cancellation.js';
import { FutureImpl, unpack } from '../future/future.js';
import type { Waiter } from '../future/notify.js';
import type { Pending, Source } from '../future/source.js';

/** Forwards the result of another Future. Subclasses define what cancelling it does. */
export abstract class Follower<T> implements Waiter, Source {
  readonly result = new FutureImpl<T>(this);
  protected target: FutureImpl<T> | undefined = undefined;

  follow(target: FutureImpl<T>): FutureImpl<T> {
    this.target = target;
    if (target.ready) this.run();
    else target.addWaiter(this);
    return this.result;
  }

  run(): void {
    unpack(
      this.target as FutureImpl<T>,
      (value) => this.result.resolve(value),
      (error) => this.fail(error),
    );
  }

  parts(): Pending[] {
    return this.target ? [this.target] : [];
  }

  abstract describeWork(): string;

  protected fail(error: unknown): void {
    this.result.reject(error);
  }

  /** Passes a cancellation on to the target, or else stops waiting and fails with the reason. */
  protected passOn(reason: unknown): Pending[] | undefined {
    const target = this.target as FutureImpl<T>;
    if (keepsWaiting(this, target)) return [target];
    this.fail(reason);
    return undefined;
  }
}
