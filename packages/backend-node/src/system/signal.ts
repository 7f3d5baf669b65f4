import type { SignalHooks } from '@anyevent/core/backend';

/** Throws unless `name` is a signal. Node would treat an unknown name as an ordinary event, which is never emitted. */
export function checkSignal(argument: string, name: string): asserts name is NodeJS.Signals {
  if (Object.hasOwn(process.getBuiltinModule('node:os').constants.signals, name)) return;
  throw new TypeError(`${argument} must be a signal that this system has, not "${name}"`);
}

/**
 * Node ignores the first two signals and handles the third itself. Removing the last listener restores the system's
 * default instead, which ends the process. A peer that disconnects could then kill the process with SIGPIPE.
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
