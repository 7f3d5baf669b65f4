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
export class WaitQueue<Result, Item = void> {
  /** What the waiters wait for, for a message. */
  readonly description: string;
  size = 0;
  private first: QueuedWaiter<Result, Item> | undefined = undefined;
  private last: QueuedWaiter<Result, Item> | undefined = undefined;

  constructor(description: string) {
    this.description = description;
  }

  /** `signal` must not be aborted yet. */
  join(item: Item, signal: AbortSignal | undefined): FutureImpl<Result> {
    const waiter = new QueuedWaiter(this, item, signal);
    waiter.previous = this.last;
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    this.last = waiter;
    this.size++;
    return waiter.future;
  }

  /** Removes and returns the first waiter. The caller settles it. */
  shift(): Pick<QueuedWaiter<Result, Item>, 'item' | 'resolve' | 'reject'> | undefined {
    for (let waiter = this.first; waiter; waiter = this.first) if (waiter.leave()) return waiter;
    return undefined;
  }

  remove(waiter: QueuedWaiter<Result, Item>): void {
    const { previous, next } = waiter;
    if (!previous && this.first !== waiter) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    waiter.previous = waiter.next = undefined;
    this.size--;
  }
}
