import { shared } from '../base/shared.js';
import type { Cancellation } from './source.js';

/** A wait that `yield*` has begun. */
export interface PendingWait {
  /** The value that was yielded. */
  readonly value: unknown;
  /** True once the wait is over. */
  readonly done: boolean;
  /**
   * The awaited Future. It differs from `value` only if a cancelled coroutine waits one turn in place of a ready
   * Future.
   */
  readonly future: object;
  /** A stack that shows the line of the wait, if that was wanted. */
  readonly site: Error | undefined;
}

/**
 * The state that a Future's iterator shares with the coroutine that runs it, even if they are from different copies of
 * core.
 */
export const running = shared('running', () => ({
  /** The coroutine whose body is on the stack. */
  coroutine: undefined as
    | { readonly result: { readonly cancellation: Cancellation | undefined }; readonly wantsSite: boolean }
    | undefined,
  /** The latest wait. A bare `yield` records none. */
  wait: undefined as PendingWait | undefined,
}));
