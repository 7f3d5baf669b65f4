import type { Hooks, Loop } from '@anyevent/core/backend';

/** A loop, and the I/O that the JavaScript runtime provides to it. */
export interface Platform {
  readonly loop: Loop;
  readonly hooks: Hooks;
  /** The name of an active event source that only the runtime's own loop can serve, if there is one. */
  readonly needsHostLoop: string | undefined;
  /** Delivers pending events. If there are none, blocks until one arrives, for at most `timeout` ms. */
  poll(timeout: number): void;
}
