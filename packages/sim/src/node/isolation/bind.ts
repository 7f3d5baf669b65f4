import { enterBackend } from '@anyevent/core/backend';
import { currentProcess, type NodeProcess } from '../base/node-process.js';

export type Callback = (...args: unknown[]) => unknown;

/** Runs `body` on a machine. If that machine has stopped, `body` runs, but no timer or socket that it starts does. */
export function runOn<T>(proc: NodeProcess, body: () => T): T {
  return enterBackend(proc.host.backend, () => proc.enter(body));
}

/**
 * Returns a function that calls `callback` on the machine `proc` when it is called from outside any machine. A call
 * from a machine stays on the calling machine, as any other function call does.
 */
export function bindTo(proc: NodeProcess, callback: Callback): Callback {
  return function (this: unknown, ...args) {
    return currentProcess() ? callback.apply(this, args) : runOn(proc, () => callback.apply(this, args));
  };
}

/** Binds `value` if it is a function. Node then rejects any other value with its usual error. */
export function bindIfFunction(proc: NodeProcess, value: unknown): unknown {
  return typeof value === 'function' ? bindTo(proc, value as Callback) : value;
}
