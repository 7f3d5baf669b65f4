// What a pending Future knows of the work behind it. Cancelling, and the reports of who waits for what, walk these links.
import { hasBrand, sharedSymbol } from '../base/shared.js';
import type { Waiter } from './notify.js';

/** The work that will settle a Future. With no `cancel`, its producer owns it, and nobody else can stop it. */
export interface Source {
  /**
   * Stops the work, or begins to. Called once at most, and only while the Future is pending. It does not cancel other
   * Futures itself, but gives them to the caller, so that a chain of any length needs no stack.
   */
  cancel?(reason: unknown): Iterable<Pending> | undefined;
  /** Its simulated machine has crashed. It must never run again, nor take anything. */
  die?(): void;
  /** Set if even a cancelled waiter goes on waiting for it. */
  readonly endures?: boolean;
  /** Set if only a promise job can settle it. */
  readonly isPromise?: boolean;
  /** The Futures that it waits for now. */
  parts?(): Iterable<Pending>;
  /** Set if any one of those is enough. */
  readonly needsOnlyOne?: boolean;
  /** What it is, for a message: 'a timer of 5 ms'. */
  describeWork?(): string;
  /** Set if that says more to a user than its parts would. */
  readonly hidesParts?: boolean;
  /** A coroutine's name, and the line at which it waits, as far as they are known. */
  locate?(): string;
}

/** Set once `cancel` has reached a Future. The first reason stays. */
export interface Cancellation {
  readonly reason: unknown;
}

/** A Future as this mechanism sees it. Copies of core rely on these names. */
export interface Pending {
  readonly ready: boolean;
  readonly source: Source | undefined;
  cancellation: Cancellation | undefined;
  readonly waiters: Iterable<Waiter>;
  hasOtherWaiters(waiter: Waiter): boolean;
  removeWaiter(waiter: Waiter): void;
}

/** The Futures of the first release lack it. Their `cancel` does something else, so it must never be called. */
export const CANCELLABLE_FUTURE = sharedSymbol('cancellable');

export function sourceOf(future: Pending): Source | undefined {
  return hasBrand(future, CANCELLABLE_FUTURE) ? future.source : undefined;
}
