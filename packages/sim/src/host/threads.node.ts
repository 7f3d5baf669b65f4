import { realTimers, threadHooks } from '@anyevent/backend-node/internal';
import type { HostThreads } from './threads.js';

let anchor: ReturnType<typeof realTimers.anchor> | undefined;
let holds = 0;

export const hostThreads: HostThreads | undefined = {
  hooks: threadHooks,
  hold(): () => void {
    let held = true;
    holds++;
    anchor ??= realTimers.anchor();
    anchor.ref();
    return () => {
      if (held && --holds === 0) anchor?.unref();
      held = false;
    };
  },
};
