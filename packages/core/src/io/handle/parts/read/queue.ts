import type { Request } from './requests.js';

/** Linked both ways, so that a read joins at either end, and an aborted one leaves, in constant time. */
export class ReadQueue {
  first: Request | undefined = undefined;
  private last: Request | undefined = undefined;

  push(request: Request): void {
    this.link(this.last, request);
    this.link(request, undefined);
  }

  unshift(request: Request): void {
    this.link(request, this.first);
    this.link(undefined, request);
  }

  has(request: Request): boolean {
    return request.previous !== undefined || this.first === request;
  }

  remove(request: Request): void {
    if (!this.has(request)) return;
    this.link(request.previous, request.next);
    request.previous = undefined;
    request.next = undefined;
  }

  private link(before: Request | undefined, after: Request | undefined): void {
    if (before) before.next = after;
    else this.first = after;
    if (after) after.previous = before;
    else this.last = before;
  }
}
