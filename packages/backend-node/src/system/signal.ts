import type { SignalHooks } from '@anyevent/core/backend';

/** Node would take an unknown name for an ordinary event, which never comes. */
export function checkSignal(argument: string, name: string): asserts name is NodeJS.Signals {
  if (Object.hasOwn(process.getBuiltinModule('node:os').constants.signals, name)) return;
  throw new TypeError(`${argument} must be a signal that this system has, not "${name}"`);
}

/**
 * Node starts by ignoring the first two, and by handling the third itself. Removing the last listener does not bring
 * that back, but the system's default, which ends the process: a peer that left could then do so, with SIGPIPE.
 */
const HARMLESS_IN_NODE = ['SIGPIPE', 'SIGXFSZ', 'SIGUSR1'];

function ignore(): void {}

/** A signal listener does not keep Node alive, and removing the last one restores the default action. */
export const signalHooks: SignalHooks = {
  watch(name, deliver): () => void {
    checkSignal('name', name);
    if (name === 'SIGKILL' || name === 'SIGSTOP') {
      throw new TypeError(`name must be a signal that can be caught, not "${name}"`);
    }
    if (HARMLESS_IN_NODE.includes(name) && !process.listeners(name).includes(ignore)) process.on(name, ignore);
    process.on(name, deliver);
    return () => process.off(name, deliver);
  },
};
