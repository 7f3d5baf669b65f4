import { abortOn } from '../future/abort-on.js';
import { currentCensus } from '../future/census.js';
import { FutureImpl } from '../future/future.js';
import type { Source } from '../future/source.js';
import { currentBackend } from '../selection/current.js';

/** One place in a line. It is a condvar with an `onCancel` that leaves the line, and whose callbacks run next turn. */
class Place<Result, Item> implements Source {
  readonly future = new FutureImpl<Result>(this);
  readonly item: Item;
  previous: Place<Result, Item> | undefined = undefined;
  next: Place<Result, Item> | undefined = undefined;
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

  /** Returns false if its signal has aborted, and this has not heard of that yet. It is cancelled then. */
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

/** Those who wait, first come, first served. Any one leaves in constant time. Each may bring an item. */
export class WaitQueue<Result, Item = void> {
  /** What they wait for, in a message. */
  readonly description: string;
  size = 0;
  private first: Place<Result, Item> | undefined = undefined;
  private last: Place<Result, Item> | undefined = undefined;

  constructor(description: string) {
    this.description = description;
  }

  /** `signal` must not be aborted yet. */
  join(item: Item, signal: AbortSignal | undefined): FutureImpl<Result> {
    const place = new Place(this, item, signal);
    place.previous = this.last;
    if (this.last) this.last.next = place;
    else this.first = place;
    this.last = place;
    this.size++;
    return place.future;
  }

  /** Takes out the first who still waits. The caller settles it. */
  shift(): Pick<Place<Result, Item>, 'item' | 'resolve' | 'reject'> | undefined {
    for (let place = this.first; place; place = this.first) if (place.leave()) return place;
    return undefined;
  }

  remove(place: Place<Result, Item>): void {
    const { previous, next } = place;
    if (!previous && this.first !== place) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    place.previous = place.next = undefined;
    this.size--;
  }
}
