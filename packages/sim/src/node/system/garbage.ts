// The timing of garbage collection is unpredictable, so nothing on a machine may depend on it.
import { getEventListeners } from 'node:events';
import { currentProcess, perProcess } from '../base/node-process.js';
import { route, wrapClass } from '../base/patch.js';

/** Each WeakRef's target lasts as long as that WeakRef, but no longer than the process that created it. */
const weakRefTargetsOf = perProcess((proc) => {
  const holder = { targets: new WeakMap<object, unknown>() };
  proc.onExit(() => {
    holder.targets = new WeakMap();
  });
  return holder;
});

export function simulateGarbageCollection(): void {
  // `fetch` would close the connection of a response that nobody has read.
  route(FinalizationRegistry.prototype, 'register', () => undefined);

  // `fetch` resumes a TLS session only while its WeakRef has it.
  wrapClass(globalThis, 'WeakRef', (real, ...args) => {
    const ref = real(...args);
    const proc = currentProcess();
    if (proc?.alive) weakRefTargetsOf(proc).targets.set(ref, args[0]);
    return ref;
  });

  // Node holds these signals weakly without a listener, and for ever with one. Here they last as long as the process.
  for (const name of ['timeout', 'any']) {
    route(AbortSignal, name, (proc, real, ...args: unknown[]) => {
      const signal = real(...args) as AbortSignal;
      proc.onExit(() => {
        for (const listener of getEventListeners(signal, 'abort'))
          signal.removeEventListener('abort', listener as () => void);
      });
      return signal;
    });
  }
}
