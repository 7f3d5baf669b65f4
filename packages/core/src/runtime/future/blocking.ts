import { AnyEventError } from '../base/errors.js';
import { hooksFor } from '../contract/backend.js';
import { blockedInCallback } from '../loop/loop.js';
import { currentBackend } from '../selection/current.js';
import { coroutinesBelow, waitsForPromise } from './inspect.js';
import { isNotifying, type Waiter } from './notify.js';
import { promised } from './promised.js';
import type { Pending } from './source.js';

/** Runs the loop until `future` is ready. */
export function blockOn(future: Pending & { addWaiter(waiter: Waiter): void }): void {
  const backend = currentBackend();
  const hooks = hooksFor(backend, 'blocking');
  if (isNotifying()) throw blockedInCallback();
  // The blocked call counts as a waiter, so that another waiter's cancellation does not cancel its work.
  const waiter: Waiter = { run(): void {} };
  future.addWaiter(waiter);
  let revision = 0;
  const needsPromiseJob = (): boolean => {
    if (revision === promised.revision) return false;
    const needed = waitsForPromise(future);
    if (!needed) revision = promised.revision;
    return needed;
  };
  try {
    backend.loop.block(hooks, () => future.ready || needsPromiseJob());
  } catch (error) {
    throw (error as AnyEventError | undefined)?.code === 'EDEADLK' && backend.loop.stuck
      ? explain(error, future)
      : error;
  } finally {
    future.removeWaiter(waiter);
  }
  if (future.ready) return;
  const problem = 'recv() would block for ever: it waits for a promise, and promise jobs cannot run meanwhile.';
  const advice = 'Use await, or call the promise-based code through threadPool().';
  throw explain(new AnyEventError('EDEADLK', `${problem} ${advice}`), future);
}

function explain(deadlock: unknown, future: Pending): unknown {
  const lines = future.ready ? [] : coroutinesBelow(future);
  if (lines.length === 0) return deadlock;
  return new AnyEventError('EDEADLK', [`${(deadlock as Error).message}\nCoroutines:`, ...lines].join('\n  '));
}
