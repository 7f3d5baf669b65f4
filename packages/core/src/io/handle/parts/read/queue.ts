import type { ReadRequest } from './requests.js';

/** A doubly linked list, so that adding a read at either end and removing an aborted read take constant time. */
export class ReadQueue {
  first: ReadRequest | undefined = undefined;
  private last: ReadRequest | undefined = undefined;

  push(request: ReadRequest): void {
    this.link(this.last, request);
    this.link(request, undefined);
  }

  unshift(request: ReadRequest): void {
    this.link(request, this.first);
    this.link(undefined, request);
  }

  has(request: ReadRequest): boolean {
    return request.previous !== undefined || this.first === request;
  }

  remove(request: ReadRequest): void {
    if (!this.has(request)) return;
    this.link(request.previous, request.next);
    request.previous = undefined;
    request.next = undefined;
  }

  private link(before: ReadRequest | undefined, after: ReadRequest | undefined): void {
    if (before) before.next = after;
    else this.first = after;
    if (after) after.previous = before;
    else this.last = before;
  }
}
