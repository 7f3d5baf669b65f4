import { AnyEventError, type ThreadHooks, type ThreadReply, type ThreadRunner } from '@anyevent/core/backend';
import { PoolThread } from './pool-thread.js';

class WorkerRunner implements ThreadRunner {
  private readonly url: string;
  private thread: PoolThread | undefined;
  /** The number of threads, including those that were stopped but have not exited yet. */
  private threads = 0;
  private onGone: (() => void) | undefined;

  constructor(url: string) {
    this.url = url;
  }

  call(name: string, args: readonly unknown[], reply: ThreadReply): void {
    if (!this.thread?.usable) {
      try {
        this.thread = new PoolThread(this.url, () => --this.threads === 0 && this.onGone?.());
        this.threads++;
      } catch (cause) {
        reply.reject(new AnyEventError('EIO', `a thread cannot start: ${(cause as Error).message}`, { cause }));
        return;
      }
    }
    this.thread.call(name, args, reply);
  }

  stop(): void {
    this.thread?.stop();
  }

  whenGone(done: () => void): void {
    if (this.threads === 0) done();
    else this.onGone = done;
  }
}

/** The `thread` capability, on `worker_threads`. A backend that blocks must call `pollThreads` meanwhile. */
export const threadHooks: ThreadHooks = {
  parallelism: () => process.getBuiltinModule('node:os').availableParallelism(),
  open: (module) =>
    new WorkerRunner(
      /^(file|node):/i.test(module) ? module : process.getBuiltinModule('node:url').pathToFileURL(module).href,
    ),
};
