// The links from a pending Future to the work behind it. Cancellation and deadlock reports follow these links.
import { hasBrand, sharedSymbol } from '../base/shared.js';
import type { Waiter } from './notify.js';

/** The work that will settle a Future. Without a `cancel` method, only its producer can stop it. */
export interface Source {
  /**
   * Stops the work, or begins to. It is called at most once, while the Future is pending. It returns the Futures below
   * it for the caller to cancel, so that a chain of any length needs no stack.
   */
  cancel?(reason: unknown): Iterable<Pending> | undefined;
  /** Reports that the work's simulated machine has crashed. The work must never run again, nor consume anything. */
  die?(): void;
  /** Set if the work is uncancellable, so that even a cancelled waiter keeps waiting for it. */
  readonly endures?: boolean;
  /** Set if a cancelled coroutine's wait for this work counts towards its limit, although the work is uncancellable. */
  readonly countsTowardsWaitLimit?: boolean;
  /** Set if only a promise job can settle the Future. */
  readonly isPromise?: boolean;
  /** The Futures that the work is waiting for now. */
  parts?(): Iterable<Pending>;
  /** Set if any one of the parts is enough. */
  readonly needsOnlyOne?: boolean;
  /** Describes the work for a message, as in 'a timer of 5 ms'. */
  describeWork?(): string;
  /** Set if the description tells a user more than the parts would. */
  readonly hidesParts?: boolean;
  /** A coroutine's name, and the line at which it waits, as far as they are known. */
  locate?(): string;
}

/** Set once `cancel` has reached a Future. The first reason stays. */
export interface Cancellation {
  readonly reason: unknown;
}

/** A Future as cancellation sees it. Other copies of core rely on these names. */
export interface Pending {
  readonly ready: boolean;
  readonly source: Source | undefined;
  cancellation: Cancellation | undefined;
  readonly waiters: Iterable<Waiter>;
  hasOtherWaiters(waiter: Waiter): boolean;
  removeWaiter(waiter: Waiter): void;
}

/** The Futures of the first release lack this brand. Their `cancel` does something else, so it must never be called. */
export const CANCELLABLE_FUTURE = sharedSymbol('cancellable');

export function sourceOf(future: Pending): Source | undefined {
  return hasBrand(future, CANCELLABLE_FUTURE) ? future.source : undefined;
}
