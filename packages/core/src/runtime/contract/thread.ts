import type { Reply } from './reply.js';

/** How a backend ends a call, once. What `reject` is given reaches the caller as it is. */
export interface ThreadReply extends Reply<unknown> {
  /** The module did not load. Core fails the calls that wait too, so that each does not try it again. */
  loadFailed(error: unknown): void;
}

/** One place in a pool. It starts a thread whenever a call finds none, and never keeps the process alive. */
export interface ThreadRunner {
  /**
   * Calls an export of the module. Core makes one call at a time. It clones `args` before it returns, and throws only if
   * it cannot. A thread that dies is EIO, with a `cause`.
   */
  call(name: string, args: readonly unknown[], reply: ThreadReply): void;
  /** Ends its thread, if it has one. A running call gets no reply. */
  stop(): void;
  /** After `stop`: calls `done` once every thread that it has started is gone. Core may then use it again. */
  whenGone(done: () => void): void;
}

/** The `thread` capability. */
export interface ThreadHooks {
  /** The default size of a pool. */
  parallelism(): number;
  /** `module` is a file URL, an absolute path or a `node:` name. It is not loaded before the first call. */
  open(module: string): ThreadRunner;
}
