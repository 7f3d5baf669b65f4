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
    this.link(this.last, item);
    this.link(item, undefined);
    this.size++;
  }

  unshift(item: T): void {
    this.link(item, this.first);
    this.link(undefined, item);
    this.size++;
  }

  /** `item` must not be in another list. */
  has(item: T): boolean {
    return item.previous !== undefined || this.first === item;
  }

  /** Does nothing if `item` is not in a list. */
  remove(item: T): void {
    if (!this.has(item)) return;
    this.link(item.previous, item.next);
    item.previous = item.next = undefined;
    this.size--;
  }

  private link(before: T | undefined, after: T | undefined): void {
    if (before) before.next = after;
    else this.first = after;
    if (after) after.previous = before;
    else this.last = before;
  }
}
