import type { Stream } from '../stream/stream.js';
import type { Honours } from './honours.js';
import type { Cancel, Reply } from './reply.js';

/** The `signal` capability. */
export interface SignalHooks {
  /**
   * Calls `deliver` for each such signal until the returned function is called, which restores the default action. Core
   * calls this once for each name, however many watchers there are. Throws a TypeError if the signal cannot be caught.
   */
  watch(name: string, deliver: () => void): () => void;
}

/** The `fd` capability. */
export interface FdHooks {
  /** Opens a descriptor as a stream. A bad descriptor is reported by throwing, or as the stream's error. */
  open(fd: number): Stream;
}

/** How a child process ended: by itself with a `code`, or by a `signal`. */
export interface Exit {
  /** The exit code, or null if a signal ended the process. */
  code: number | null;
  /** The name of the signal that ended the process, such as 'SIGTERM', or null if it exited by itself. */
  signal: string | null;
}

/** Where a child process runs, and how it is ended. */
export interface SpawnOptions {
  /** The child's working directory. The default is this process's. */
  cwd?: string | undefined;
  /** The child's whole environment. The default is this process's. */
  env?: Record<string, string | undefined> | undefined;
  /** Starts the child in its own process group. `kill` and an abort then signal the whole group. */
  group?: boolean | undefined;
  /** Sends SIGKILL this long after the SIGTERM of an abort or of `kill`. By default it is never sent. */
  killAfter?: number | undefined;
}

/**
 * Where one of a child's standard descriptors leads: a pipe to this process, this process's own descriptor, or
 * /dev/null.
 */
export type Redirection = 'pipe' | 'inherit' | 'ignore';

/** A child's input and output. Each is a pipe by default. */
export interface Redirections {
  /** Where the child's standard input comes from. The default is 'pipe'. */
  stdin?: Redirection | undefined;
  /** Where the child's standard output leads. The default is 'pipe'. */
  stdout?: Redirection | undefined;
}

/** A child process as a backend sees it. */
export interface Spawned {
  /** The process id. */
  readonly pid: number;
  /** The stream that reads the child's stdout and writes its stdin. */
  readonly stdio: Stream;
  /** The stream that reads the child's stderr, if that is a pipe. */
  readonly stderr: Stream | undefined;
  /** Sends a signal. It does nothing once the child has exited, or with `group`, once its whole group has. */
  kill(signal: string): void;
}

/** The `process` capability. */
export interface ProcessHooks {
  /**
   * Starts a child. Call `exited` without waiting for the child's pipes. With `group`, call `groupEnded` afterwards,
   * when no process of the group is left. Core implements `killAfter`.
   */
  spawn: Honours<'group' | keyof Redirections> &
    ((
      request: SpawnOptions &
        Redirections & {
          /** The program, followed by its arguments. */
          argv: readonly string[];
          /** Where the child's standard error leads. */
          stderr: Redirection;
        },
      exited: (exit: Exit) => void,
      reply: Reply<Spawned>,
      groupEnded?: () => void,
    ) => Cancel);
}
