import type { ThreadHooks } from '@anyevent/core/backend';

/** The host's real threads, as the simulator uses them. */
export interface HostThreads {
  readonly hooks: ThreadHooks;
  /** Keeps the process alive, which no simulated loop does, until the returned function is called. */
  hold(): () => void;
}

/** A browser has none. The `node` import condition chooses threads.node.ts. */
export const hostThreads: HostThreads | undefined = undefined;
