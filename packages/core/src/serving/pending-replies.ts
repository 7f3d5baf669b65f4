import { summarize } from '../base/errors.js';
import { log } from '../base/log.js';
import { cancelAll } from '../future/cancellation.js';
import { type Cell, settledResult } from '../future/future.js';
import { discardBody } from './sources.js';

/** A request that waits for its handler's result. */
export interface ReplyReceiver {
  receive(result: PromiseSettledResult<unknown>): void;
}

/** Releases a result that came after its clients had left. */
export function discardResult(result: PromiseSettledResult<unknown>): void {
  if (result.status === 'fulfilled') discardBody(result.value);
  else log.debug(`a handler whose client has gone ended with: ${summarize(result.reason)}`);
}

/**
 * The pending Futures that one server's handler has returned. Many requests may share one, as in a long poll, so each
 * Future has one waiter, which refers only to the requests whose clients are still there.
 */
export class PendingReplies {
  private readonly receivers = new WeakMap<Cell<unknown>, Set<ReplyReceiver>>();

  add(future: Cell<unknown>, receiver: ReplyReceiver): void {
    const known = this.receivers.get(future);
    if (known) {
      known.add(receiver);
      return;
    }
    this.receivers.set(future, new Set([receiver]));
    this.waitFor(future);
  }

  /** Cancels the Future if `receiver` was the last request that waited for it. */
  remove(future: Cell<unknown>, receiver: ReplyReceiver, reason: unknown): void {
    const receivers = this.receivers.get(future);
    if (receivers?.delete(receiver) && receivers.size === 0) cancelAll([future], reason);
  }

  /** This is a method of its own so that the closure cannot capture a request. */
  private waitFor(future: Cell<unknown>): void {
    future.addWaiter({ run: () => this.deliver(future) });
  }

  private deliver(future: Cell<unknown>): void {
    const receivers = this.receivers.get(future) as Set<ReplyReceiver>;
    this.receivers.delete(future);
    const result = settledResult(future);
    if (receivers.size === 0) discardResult(result);
    for (const receiver of receivers) receiver.receive(result);
  }
}

/** Waits for a promise, which nothing can cancel. Calling the returned function makes it forget `receiver`. */
export function waitForPromise(promise: PromiseLike<unknown>, receiver: ReplyReceiver | undefined): () => void {
  const deliver = (result: PromiseSettledResult<unknown>): void =>
    receiver ? receiver.receive(result) : discardResult(result);
  promise.then(
    (value) => deliver({ status: 'fulfilled', value }),
    (reason: unknown) => deliver({ status: 'rejected', reason }),
  );
  return () => {
    receiver = undefined;
  };
}
