/** An item that holds its own links, so it can be in only one list at a time. */
interface Linked<T> {
  previous: T | undefined;
  next: T | undefined;
}

/** A doubly linked list, oldest first. Removing any item takes constant time. */
export class LinkedList<T extends Linked<T>> {
  first: T | undefined = undefined;
  size = 0;
  private last: T | undefined = undefined;

  push(item: T): void {
    item.previous = this.last;
    if (this.last) this.last.next = item;
    else this.first = item;
    this.last = item;
    this.size++;
  }

  /** Does nothing if `item` is not in a list. */
  remove(item: T): void {
    const { previous, next } = item;
    if (!previous && this.first !== item) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    item.previous = item.next = undefined;
    this.size--;
  }
}
