import { enterBackend } from '@anyevent/core/backend';
import { here, type Life } from '../base/life.js';

export type Callback = (...args: unknown[]) => unknown;

/** Runs `body` on a machine. If that machine has stopped, `body` runs, but no timer or socket that it starts does. */
export function runOn<T>(life: Life, body: () => T): T {
  return enterBackend(life.host.backend, () => life.enter(body));
}

/**
 * Returns a function that calls `callback` on the machine `life` when it is called from outside any machine. A call
 * from a machine stays on the calling machine, as any other function call does.
 */
export function bindTo(life: Life, callback: Callback): Callback {
  return function (this: unknown, ...args) {
    return here() ? callback.apply(this, args) : runOn(life, () => callback.apply(this, args));
  };
}

/** Binds `value` if it is a function. Node then rejects any other value with its usual error. */
export function bindIfFunction(life: Life, value: unknown): unknown {
  return typeof value === 'function' ? bindTo(life, value as Callback) : value;
}
