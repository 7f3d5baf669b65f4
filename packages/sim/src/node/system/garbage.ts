// Garbage collection comes when it likes, so nothing on a machine may depend on it.
import { getEventListeners } from 'node:events';
import { here, perLife } from '../base/life.js';
import { replace, route } from '../base/patch.js';

/** Each WeakRef's target lasts as long as that WeakRef, but no longer than the life that made it. */
const keeperOf = perLife((life) => {
  const keeper = { targets: new WeakMap<object, unknown>() };
  life.atEnd(() => {
    keeper.targets = new WeakMap();
  });
  return keeper;
});

export function simulateGarbageCollection(): void {
  // `fetch` would close the connection of a response that nobody has read.
  route(FinalizationRegistry.prototype, 'register', () => undefined);

  // `fetch` resumes a TLS session only while its WeakRef has it.
  const construct = (original: WeakRefConstructor, args: unknown[], subclass: NewableFunction): object => {
    const ref: object = Reflect.construct(original, args, subclass);
    const life = here();
    if (life?.alive) keeperOf(life).targets.set(ref, args[0]);
    return ref;
  };
  replace(globalThis, 'WeakRef', new Proxy(WeakRef, { construct }));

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
