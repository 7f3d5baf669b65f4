/** A queue whose `shift` takes constant time on average, unlike that of a long array. */
export class Fifo<T> {
  private incoming: T[] = [];
  /** These are in reverse order, so that the oldest is last. */
  private outgoing: T[] = [];

  get length(): number {
    return this.incoming.length + this.outgoing.length;
  }

  push(item: T): void {
    this.incoming.push(item);
  }

  /** The queue must not be empty. */
  shift(): T {
    if (this.outgoing.length === 0) [this.outgoing, this.incoming] = [this.incoming.reverse(), this.outgoing];
    return this.outgoing.pop() as T;
  }
}
