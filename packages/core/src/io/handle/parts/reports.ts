import type { AnyEventError, Loop } from '../../../runtime/index.js';

/** What is on the stack: the loop, so that callbacks may run now, or perhaps a user's call, inside which none may. */
export type Origin = 'loop' | 'method';

/** What every part may report upwards. Each adds its own events, and knows nothing else of the Handle. */
export interface Reports {
  readonly loop: Loop;
  /** What messages call the peer. */
  readonly label: string;
  /** A fatal error. The part has been stopped when this returns. */
  fail(error: AnyEventError, origin: Origin): void;
  /** The scope of `withBackend` that the part works in is over. */
  abandon(): void;
}
