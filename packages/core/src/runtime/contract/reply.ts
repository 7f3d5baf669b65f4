/**
 * Receives the result of a one-shot operation. A backend may call it at any time, even before its hook returns, and
 * from any callback: core moves the result onto the loop. Core also releases a result that arrives after a
 * cancellation.
 */
export interface Reply<T> {
  /** Reports that the operation has succeeded. */
  resolve(value: T): void;
  /** Core wraps the error in an AnyEventError with the same `code`. */
  reject(error: unknown): void;
}

/** What a hook returns: a function that cancels its work, or undefined if that is not possible. */
export type Cancel = (() => void) | undefined;
