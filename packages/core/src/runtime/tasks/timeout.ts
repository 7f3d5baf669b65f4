import { checkNumber } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { cancelAll, cancellationOf, willEnd } from '../future/cancellation.js';
import { checkFuture, type Future, type FutureImpl } from '../future/future.js';
import { describeWait } from '../future/inspect.js';
import { failureOf } from '../future/reasons.js';
import type { Pending } from '../future/source.js';
import { forgetReason } from '../future/unobserved.js';
import { currentBackend } from '../selection/current.js';
import { TimeoutWatcher } from '../watchers/timeout.js';
import { Follower } from './follower.js';

class TimeLimit<T> extends Follower<T> {
  private readonly ms: number;
  private timer: TimeoutWatcher | undefined = undefined;
  /** Set if the time ran out before anything cancelled the result. */
  private expiry: { reason: AnyEventError } | undefined = undefined;

  constructor(ms: number) {
    super();
    this.ms = ms;
  }

  override follow(target: FutureImpl<T>): FutureImpl<T> {
    if (!target.ready)
      this.timer = new TimeoutWatcher(currentBackend().loop, this.ms, () => this.expire(target)).start();
    return super.follow(target);
  }

  override run(): void {
    this.timer?.stop();
    super.run();
  }

  /** After the expiry, everything that can be cancelled already has been. */
  cancel(reason: unknown): Pending[] | undefined {
    return this.expiry ? undefined : this.passOn(reason);
  }

  describeWork(): string {
    return `work with a timeout of ${this.ms} ms`;
  }

  protected override fail(error: unknown): void {
    this.timer?.stop();
    const cancellation = this.expiry ?? this.result.cancellation;
    // Unlike other cancellations, an unobserved timeout deserves a warning.
    if (this.expiry) forgetReason(this.expiry.reason);
    this.result.reject(failureOf(error, cancellation && cancellationOf(this.target as FutureImpl<T>, cancellation)));
  }

  private expire(target: FutureImpl<T>): void {
    // The first reason stays.
    if (target.ready || target.cancellation || this.result.cancellation) return;
    const reason = new AnyEventError('ETIMEDOUT', `${this.ms} ms passed while waiting for ${describeWait(target)}`);
    this.expiry = { reason };
    if (willEnd(target)) {
      cancelAll([target], reason);
    } else {
      target.removeWaiter(this);
      this.fail(reason);
    }
  }
}

/** Cancels `future` after `ms`, with ETIMEDOUT. The result is ready only when the cancelled work has ended. */
export function withTimeout<T>(ms: number, future: Future<T>): Future<T> {
  checkNumber('ms', ms);
  checkFuture('future', future);
  return new TimeLimit<T>(ms).follow(future as FutureImpl<T>);
}
