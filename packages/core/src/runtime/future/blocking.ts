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
  // It counts as a waiter, so that no other waiter's cancellation takes its work away.
  const waiter: Waiter = { run(): void {} };
  future.addWaiter(waiter);
  let revision = 0;
  const isHopeless = (): boolean => {
    if (revision === promised.revision) return false;
    const hopeless = waitsForPromise(future);
    if (!hopeless) revision = promised.revision;
    return hopeless;
  };
  try {
    backend.loop.block(hooks, () => future.ready || isHopeless());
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
