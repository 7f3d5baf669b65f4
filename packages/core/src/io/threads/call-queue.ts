import type { Call } from './call.js';

/** The calls that wait for a thread, oldest first. It is linked through them, so removing any one takes constant time. */
export class CallQueue {
  first: Call | undefined = undefined;
  private last: Call | undefined = undefined;

  push(call: Call): void {
    call.previous = this.last;
    if (this.last) this.last.next = call;
    else this.first = call;
    this.last = call;
  }

  /** Does nothing if `call` is not in the queue. */
  remove(call: Call): void {
    const { previous, next } = call;
    if (!previous && this.first !== call) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
    call.previous = call.next = undefined;
  }
}
