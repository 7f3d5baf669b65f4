import type { NodeProcess } from '../base/node-process.js';
import { route, wrap } from '../base/patch.js';
import { zlibClasses } from '../base/private-api.js';
import type { ZlibHandle } from '../base/private-types.js';
import { pendingJob } from './abandoned.js';

/** The callback that C++ would call after each write. */
const callbacks = new WeakMap<ZlibHandle, () => void>();

/** A machine compresses on the main thread, and receives the outcome in a later turn. */
export function simulateZlib(): void {
  for (const { prototype } of zlibClasses) {
    wrap(prototype, 'init', function (this: ZlibHandle, real, ...args: unknown[]) {
      callbacks.set(this, args.find((arg) => typeof arg === 'function') as () => void);
      return real(...args);
    });
    route(prototype, 'write', function (this: ZlibHandle, proc, real, ...args: unknown[]) {
      const written = callbacks.get(this);
      return written ? write(proc, this, args, written) : real(...args);
    });
  }
}

function write(proc: NodeProcess, handle: ZlibHandle, args: unknown[], written: () => void): void {
  const { onerror } = handle;
  let report = (): void => written.call(handle);
  handle.onerror = (...failure) => {
    report = () => onerror.apply(handle, failure);
  };
  try {
    handle.writeSync(...args);
  } finally {
    handle.onerror = onerror;
  }
  const finish = pendingJob(proc, report);
  proc.later('poll', () => finish(report));
}
