// Garbage collection comes when it likes, so nothing on a machine may depend on it.
import { getEventListeners } from 'node:events';
import { route } from '../base/patch.js';

export function simulateGarbageCollection(): void {
  // `fetch` would close the connection of a response that nobody has read.
  route(FinalizationRegistry.prototype, 'register', () => undefined);

  // Node holds these weakly while they have no listener, and for good while they have one. Here they last as the life does.
  for (const name of ['timeout', 'any']) {
    route(AbortSignal, name, (life, real, ...args: unknown[]) => {
      const signal = real(...args) as AbortSignal;
      life.atEnd(() => {
        for (const listener of getEventListeners(signal, 'abort'))
          signal.removeEventListener('abort', listener as () => void);
      });
      return signal;
    });
  }
}
