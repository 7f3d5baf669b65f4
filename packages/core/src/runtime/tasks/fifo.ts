/** A queue whose `shift` takes constant time on average, which a long array's does not. */
export class Fifo<T> {
  private incoming: T[] = [];
  /** Reversed, so that the oldest is last. */
  private outgoing: T[] = [];

  get length(): number {
    return this.incoming.length + this.outgoing.length;
  }

  push(item: T): void {
    this.incoming.push(item);
  }

  /** Only if it is not empty. */
  shift(): T {
    if (this.outgoing.length === 0) [this.outgoing, this.incoming] = [this.incoming.reverse(), this.outgoing];
    return this.outgoing.pop() as T;
  }
}
