/**
 * How a backend ends a one-shot operation. It may do so at any time, also before its hook returns, and from any host
 * callback: core moves the result onto the loop. A result that comes after a cancellation is released by core.
 */
export interface Reply<T> {
  resolve(value: T): void;
  /** A host's error is wrapped in an AnyEventError with the same `code`. */
  reject(error: unknown): void;
}

/** What a hook returns: the way to give up its work early, if there is one. */
export type Cancel = (() => void) | undefined;
