import { shared } from '../base/shared.js';
import type { Cancellation } from './source.js';

/** How a Future's iterator and the coroutine that runs it talk, whichever copies of core they are from. */
export const running = shared('running', () => ({
  /** The Future of the coroutine whose body is on the stack. */
  coroutine: undefined as { readonly cancellation: Cancellation | undefined } | undefined,
  /** The Future that `yield*` has just begun to wait for, and what it yielded for that. A bare `yield` sets neither. */
  awaited: undefined as object | undefined,
  yielded: undefined as object | undefined,
  /** Whether that coroutine wants to know the line of each wait, and the stack that shows it. */
  wantsSite: false,
  site: undefined as Error | undefined,
}));
