import type { AnyEventError, Loop } from '../../../runtime/index.js';

/** Where a call came from: the loop, so that callbacks may run now, or a Handle's method, inside which none may. */
export type CallOrigin = 'loop' | 'method';

/** The interface through which a part reports to its Handle. Each part extends it, and knows no more of the Handle. */
export interface PartDelegate {
  readonly loop: Loop;
  /** The name of the peer in messages. */
  readonly label: string;
  /** Reports a fatal error. The part has been stopped when this method returns. */
  fail(error: AnyEventError, origin: CallOrigin): void;
  /** Reports that the part's `withBackend` scope has ended. */
  abandon(): void;
}
