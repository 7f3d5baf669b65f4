import type { Stream } from '../streams/stream.js';
import type { Cancel, Reply } from './reply.js';

/** The `blocking` capability. */
export interface BlockingHooks {
  /**
   * Runs turns of the loop, and waits between them without returning to the host, until `done()`. Throws EDEADLK if
   * the loop is `stuck`.
   */
  runUntil(done: () => boolean): void;
}

/** The `signal` capability. */
export interface SignalHooks {
  /**
   * Calls `deliver` for each such signal until the returned function is called, which restores the default action.
   * Core asks once for each name, however many watchers there are. Throws a TypeError if it cannot be caught.
   */
  watch(name: string, deliver: () => void): () => void;
}

/** The `fd` capability. */
export interface FdHooks {
  /** A bad descriptor is reported by throwing, or as the stream's error. */
  open(fd: number): Stream;
}

/** How a child process ended: by itself with a `code`, or by a `signal`. */
export interface Exit {
  code: number | null;
  signal: string | null;
}

/** Where a child process runs. */
export interface SpawnOptions {
  cwd?: string | undefined;
  /** The child's whole environment; default: this process's. */
  env?: Record<string, string | undefined> | undefined;
}

/** A child process as a backend sees it. */
export interface Spawned {
  readonly pid: number;
  readonly stdio: Stream;
  readonly stderr: Stream | undefined;
  /** Does nothing once the child has exited. */
  kill(signal: string): void;
}

/** The `process` capability. `exited` does not wait for the child's pipes. */
export interface ProcessHooks {
  spawn(
    request: SpawnOptions & { argv: readonly string[]; stderr: 'pipe' | 'inherit' | 'ignore' },
    exited: (exit: Exit) => void,
    reply: Reply<Spawned>,
  ): Cancel;
}
