/** What a Loop needs from its host: the hooks that every backend has. */
export interface Driver {
  /** A monotonic clock, in milliseconds. */
  now(): number;
  /** Milliseconds since the Unix epoch. */
  time(): number;
  /** Calls `turn` once, without waiting, but after the host's own pending events. It keeps the process alive. */
  nextTurn(turn: () => void): void;
  /**
   * Calls `turn` once, when `now()` reaches `deadline`, which is finite. It replaces the earlier request, and does
   * not keep the process alive. Waking early is harmless, as the loop then asks again.
   */
  wakeAt(deadline: number, turn: () => void): void;
  /**
   * Calls `done` once the host has polled for I/O, in a poll that began after this call, and has reported what it found.
   * Timeouts wait for it, so that the program's own stall is not taken for a peer's silence. `blocked` says that a
   * `recv()` is running the loop, so that the host's callbacks cannot come. Without this hook, timeouts do not wait.
   */
  readonly afterPoll?: ((done: () => void, blocked: boolean) => void) | undefined;
  /** What `random()` gives: from 0 up to 1. Without this hook it is `Math.random`. */
  random?(): number;
  /**
   * A simulator sets this. Its streams need no polling, and users store its seeds, so a library must not change the bytes
   * that it sends there, or the turns that it takes, from one release to the next.
   */
  readonly deterministic?: boolean | undefined;
  /** Says whether the loop has work that the process must stay alive for. Nothing else of a backend's should do that. */
  keepAlive(alive: boolean): void;
  /** Hands what a callback threw to the host's uncaught-exception path. It must not throw here and now. */
  uncaught(error: unknown): void;
}

/** The `blocking` capability. */
export interface BlockingHooks {
  /**
   * Runs turns of the loop, and waits between them without returning to the host, until `done()`. Throws EDEADLK if
   * the loop is `stuck`.
   */
  runUntil(done: () => boolean): void;
}
