import type { Reply } from './reply.js';

/** Receives the result of one call. The error given to `reject` reaches the caller unchanged. */
export interface ThreadReply extends Reply<unknown> {
  /** Reports that the module did not load. Core also fails the queued calls, so that they do not each try it again. */
  loadFailed(error: unknown): void;
}

/** One slot of a pool. It starts a thread whenever a call finds none, and never keeps the process alive. */
export interface ThreadRunner {
  /**
   * Calls an export of the module. Core makes one call at a time. This method clones `args` before it returns, and
   * throws only if it cannot. If the thread dies, the call fails with EIO and a `cause`.
   */
  call(name: string, args: readonly unknown[], reply: ThreadReply): void;
  /** Ends the thread, if there is one. A running call gets no reply. */
  stop(): void;
  /**
   * Calls `done` once every thread that this runner started has exited. Core calls it after `stop`, and may then reuse
   * the runner.
   */
  whenGone(done: () => void): void;
}

/** The `thread` capability. */
export interface ThreadHooks {
  /** The default size of a pool. */
  parallelism(): number;
  /** `module` is a file URL, an absolute path or a `node:` name. It is not loaded before the first call. */
  open(module: string): ThreadRunner;
}
