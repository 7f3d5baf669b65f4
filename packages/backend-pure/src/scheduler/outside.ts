import type { Hooks } from '@anyevent/core/backend';

/** The part that joins one scheduler to the world beyond its thread. */
export interface Outside {
  readonly hooks: Hooks;
  /** Names something in use whose events only the host's own loop can deliver, if there is any. */
  readonly needsHost: string | undefined;
  /** Delivers the events that have come. With none, it blocks until the first, or for `timeout` ms at most. */
  poll(timeout: number): void;
}
