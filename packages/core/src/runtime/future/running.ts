import { shared } from '../base/shared.js';
import type { Cancellation } from './source.js';

/** A wait that `yield*` has begun. */
export interface Announcement {
  /** What it yielded. */
  readonly value: unknown;
  /** True once it is over. */
  readonly done: boolean;
  /** What it waits for. That differs only if a cancelled coroutine takes a turn in place of a ready Future. */
  readonly future: object;
  /** A stack that shows the line of the wait, if that was wanted. */
  readonly site: Error | undefined;
}

/** How a Future's iterator and the coroutine that runs it talk, whichever copies of core they are from. */
export const running = shared('running', () => ({
  /** The coroutine whose body is on the stack. */
  coroutine: undefined as
    | { readonly result: { readonly cancellation: Cancellation | undefined }; readonly wantsSite: boolean }
    | undefined,
  /** The latest wait. A bare `yield` announces none. */
  wait: undefined as Announcement | undefined,
}));
