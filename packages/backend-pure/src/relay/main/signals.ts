import { signalHooks } from '@anyevent/backend-node/internal';
import type { SignalHooks } from '@anyevent/core/backend';
import { addSigintWatcher, CAN_INTERRUPT } from '../interrupt/interrupts.js';

/** Signals cannot be relayed, because the runtime delivers them only to the main thread's own loop. */
export class Signals implements SignalHooks {
  /** The watched signals that cannot reach a blocked script. */
  readonly needingHostLoop = new Set<string>();

  watch(name: string, deliver: () => void): () => void {
    const stop = signalHooks.watch(name, deliver);
    const removeWatcher = name === 'SIGINT' && CAN_INTERRUPT ? addSigintWatcher() : undefined;
    if (!removeWatcher) this.needingHostLoop.add(name);
    return () => {
      removeWatcher?.();
      this.needingHostLoop.delete(name);
      stop();
    };
  }
}
