import type { ThreadHooks } from '@anyevent/core/backend';

/** The runtime's real threads. */
export interface HostThreads {
  readonly hooks: ThreadHooks;
  /** Keeps the process alive, which no simulated loop does, until the returned function is called. */
  hold(): () => void;
}

/** A browser has no threads to offer. The `node` import condition selects threads.node.ts. */
export const hostThreads: HostThreads | undefined = undefined;
