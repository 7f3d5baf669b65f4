import type { ThreadCall } from './call.js';

/** The calls that wait for a thread, oldest first. The list is doubly linked, so any removal takes constant time. */
export class CallQueue {
  first: ThreadCall | undefined = undefined;
  private last: ThreadCall | undefined = undefined;

  push(call: ThreadCall): void {
    call.previous = this.last;
    if (this.last) this.last.next = call;
    else this.first = call;
    this.last = call;
  }

  /** Does nothing if `call` is not in the queue. */
  remove(call: ThreadCall): void {
    const { previous, next } = call;
    if (!previous && this.first !== call) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    call.previous = call.next = undefined;
  }
}
