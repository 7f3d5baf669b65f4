import { constants } from 'node:os';
import { signalHooks } from '@anyevent/backend-node/internal';
import type { SignalHooks } from '@anyevent/core/backend';
import { CAN_INTERRUPT, guardWatcher } from '../interrupt/interrupts.js';

export function isSignal(name: string): boolean {
  return Object.hasOwn(constants.signals, name);
}

/** Signals cannot be relayed: the host delivers them to the main thread's own loop alone. */
export class Signals implements SignalHooks {
  /** The watched signals that cannot reach a blocked script. */
  readonly needingHost = new Set<string>();

  watch(name: string, deliver: () => void): () => void {
    const stop = signalHooks.watch(name, deliver);
    const unguard = name === 'SIGINT' && CAN_INTERRUPT ? guardWatcher() : undefined;
    if (!unguard) this.needingHost.add(name);
    return () => {
      unguard?.();
      this.needingHost.delete(name);
      stop();
    };
  }
}
