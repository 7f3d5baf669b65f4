import { LinkedList } from '../base/linked-list.js';
import { abortOn } from '../future/abort-on.js';
import { currentCensus } from '../future/census.js';
import { FutureImpl } from '../future/future.js';
import type { Source } from '../future/source.js';
import { currentBackend } from '../selection/current.js';

/** One waiter in the queue. Cancelling its Future removes it, and its callbacks run in the next turn. */
class QueuedWaiter<Result, Item> implements Source {
  readonly future = new FutureImpl<Result>(this);
  readonly item: Item;
  previous: QueuedWaiter<Result, Item> | undefined = undefined;
  next: QueuedWaiter<Result, Item> | undefined = undefined;
  private readonly queue: WaitQueue<Result, Item>;
  private readonly loop = currentBackend().loop;
  private readonly census = currentCensus();
  private readonly withdraw: (() => void) | undefined;

  constructor(queue: WaitQueue<Result, Item>, item: Item, signal: AbortSignal | undefined) {
    this.queue = queue;
    this.item = item;
    this.withdraw = signal && abortOn(signal, this.future, this.loop, () => this.die());
    this.census?.add(this.future);
  }

  /** Returns false, and cancels the waiter, if its signal has aborted but its listener has not run yet. */
  leave(): boolean {
    this.die();
    this.withdraw?.();
    return !this.future.ready;
  }

  die(): void {
    this.queue.remove(this);
    this.census?.delete(this.future);
  }

  resolve(value: Result): void {
    this.future.resolve(value, this.loop);
  }

  reject(error: unknown): void {
    this.future.reject(error, this.loop);
  }

  cancel(reason: unknown): undefined {
    this.leave();
    this.future.abort(reason);
  }

  describeWork(): string {
    return this.queue.description;
  }
}

/** A first-in, first-out queue of waiters, each of which may carry an item. Removing any one takes constant time. */
export class WaitQueue<Result, Item = void> extends LinkedList<QueuedWaiter<Result, Item>> {
  /** What the waiters wait for, for a message. */
  readonly description: string;

  constructor(description: string) {
    super();
    this.description = description;
  }

  /** `signal` must not be aborted yet. */
  join(item: Item, signal: AbortSignal | undefined): FutureImpl<Result> {
    const waiter = new QueuedWaiter(this, item, signal);
    this.push(waiter);
    return waiter.future;
  }

  /** Removes and returns the first waiter. The caller settles it. */
  shift(): Pick<QueuedWaiter<Result, Item>, 'item' | 'resolve' | 'reject'> | undefined {
    for (let waiter = this.first; waiter; waiter = this.first) if (waiter.leave()) return waiter;
    return undefined;
  }
}
