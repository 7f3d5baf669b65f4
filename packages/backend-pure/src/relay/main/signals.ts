import { constants } from 'node:os';
import type { SignalHooks } from '@anyevent/core/backend';

const UNCATCHABLE = ['SIGKILL', 'SIGSTOP'];

export function isSignal(name: string): boolean {
  return Object.hasOwn(constants.signals, name);
}

/** Signals cannot be relayed: the host delivers them to the main thread's own loop alone. */
export class Signals implements SignalHooks {
  readonly watched = new Set<string>();

  watch(name: string, deliver: () => void): () => void {
    if (!isSignal(name) || UNCATCHABLE.includes(name)) {
      throw new TypeError(`name must be a signal that this system has, and that can be caught, not "${name}"`);
    }
    process.on(name, deliver);
    this.watched.add(name);
    return () => {
      this.watched.delete(name);
      process.off(name, deliver);
    };
  }
}
