// Tracks which Futures may be waiting for a promise, so that a blocked `recv()` need not search its work at every turn.
import { shared } from '../base/shared.js';
import type { Waiter } from './notify.js';
import type { Pending } from './source.js';

export const promised = shared('promised', () => ({
  /** The Futures that wrap promises, and all Futures that have ever waited for one of them. */
  futures: new WeakSet<object>(),
  /** Counts the changes that could make a Future wait for a promise. It stays 0 in a program that wraps no promise. */
  revision: 0,
}));

export function notePromise(future: Pending): void {
  promised.futures.add(future);
  promised.revision++;
}

/** Records that `future` now waits for more of its parts than before. */
export function noteNeed(future: Pending): void {
  if (promised.futures.has(future)) promised.revision++;
}

/** Each Future is marked once at most, so this takes constant time on average. */
export function noteWait(future: Pending, waiter: Waiter): void {
  if (promised.revision === 0 || !promised.futures.has(future)) return;
  promised.revision++;
  const waiters = [waiter];
  for (const { result } of waiters) {
    if (!result || promised.futures.has(result)) continue;
    promised.futures.add(result);
    for (const above of (result as Pending).waiters) waiters.push(above);
  }
}
