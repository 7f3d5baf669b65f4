/** The hooks that every backend must give its Loop. */
export interface Driver {
  /** Reads a monotonic clock, in milliseconds. */
  now(): number;
  /** Returns the milliseconds since the Unix epoch. */
  time(): number;
  /**
   * Calls `turn` once, without waiting, but after the runtime's own pending events. The request keeps the process
   * alive.
   */
  nextTurn(turn: () => void): void;
  /**
   * Calls `turn` once, when `now()` reaches `deadline`, which is finite. It replaces the earlier request, and does
   * not keep the process alive. Waking early is harmless, as the loop then asks again.
   */
  wakeAt(deadline: number, turn: () => void): void;
  /**
   * Calls `done` once an I/O poll that began after this call has reported its events. Timeouts wait for this, so that a
   * stall of the program is not mistaken for a silent peer. `blocked` is true while `recv()` runs the loop, when the
   * runtime's own callbacks cannot run. Without this hook, timeouts do not wait.
   */
  readonly afterPoll?: ((done: () => void, blocked: boolean) => void) | undefined;
  /** Supplies `random()` with a number from 0 up to 1. The default is `Math.random`. */
  random?(): number;
  /**
   * A simulator sets this. Its streams need no polling, and users store its seeds, so a library must not change the bytes
   * that it sends there, or the turns that it takes, from one release to the next.
   */
  readonly deterministic?: boolean | undefined;
  /** Keeps the process alive, or stops doing so. No other part of a backend should keep it alive. */
  keepAlive(alive: boolean): void;
  /** Reports what a callback threw as an uncaught exception. This method must not throw. */
  uncaught(error: unknown): void;
}

/** The `blocking` capability. */
export interface BlockingHooks {
  /**
   * Runs turns of the loop until `done()` is true, blocking the thread between them. Throws EDEADLK if the loop is
   * `stuck`.
   */
  runUntil(done: () => boolean): void;
}
