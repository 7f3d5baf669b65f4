import { cancelAll } from './cancellation.js';
import { type FutureImpl, isFuture, settledResult } from './future.js';

type Result = PromiseSettledResult<unknown>;

/** Something that waits for a result, and may stop waiting. */
export interface Subscriber {
  receive(result: Result): void;
}

/** Stops waiting. If no other subscriber waits for the same Future, that is cancelled with `reason`. */
export type Unsubscribe = (reason: unknown) => void;

/**
 * Waits for Futures and promises that user code has returned. Many subscribers may share one, as the requests of a long
 * poll do, and it may never settle. So it keeps no reference to a subscriber that has left.
 */
export class Subscriptions {
  private readonly subscribers = new WeakMap<FutureImpl<unknown>, Set<Subscriber>>();
  private readonly discard: (result: Result) => void;

  /** `discard` gets a result that comes after all its subscribers have left. */
  constructor(discard: (result: Result) => void) {
    this.discard = discard;
  }

  /** The result of a Future that is ready is received inside this call. */
  subscribe(source: PromiseLike<unknown>, subscriber: Subscriber): Unsubscribe | undefined {
    if (!isFuture(source)) return this.addToPromise(source, subscriber);
    if (!source.ready) return this.addToFuture(source, subscriber);
    subscriber.receive(settledResult(source));
    return undefined;
  }

  private addToFuture(future: FutureImpl<unknown>, subscriber: Subscriber): Unsubscribe {
    const subscribers = (this.subscribers.get(future) ?? this.waitFor(future)).add(subscriber);
    return (reason) => {
      if (subscribers.delete(subscriber) && subscribers.size === 0) cancelAll([future], reason);
    };
  }

  /** Each Future gets one waiter. This is a method of its own so that the closure cannot capture a subscriber. */
  private waitFor(future: FutureImpl<unknown>): Set<Subscriber> {
    const subscribers = new Set<Subscriber>();
    const run = (): void => {
      this.subscribers.delete(future);
      const result = settledResult(future);
      if (subscribers.size === 0) this.discard(result);
      for (const subscriber of subscribers) subscriber.receive(result);
    };
    future.addWaiter({ run });
    this.subscribers.set(future, subscribers);
    return subscribers;
  }

  private addToPromise(promise: PromiseLike<unknown>, subscriber: Subscriber | undefined): Unsubscribe {
    const deliver = (result: Result): void => (subscriber ? subscriber.receive(result) : this.discard(result));
    promise.then(
      (value) => deliver({ status: 'fulfilled', value }),
      (reason: unknown) => deliver({ status: 'rejected', reason }),
    );
    return () => {
      subscriber = undefined;
    };
  }
}
