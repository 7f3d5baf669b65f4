import { isMainThread } from '../host/thread.js';

/** A pool's thread sets this key in its environment data, which the workers that it starts inherit. */
export const POOL_MARKER = 'anyevent.poolThread';

/** Whether a `threadPool` may terminate the current thread at any time. */
export function isPoolThread(): boolean {
  return !isMainThread() && process.getBuiltinModule('node:worker_threads').getEnvironmentData(POOL_MARKER) === true;
}
