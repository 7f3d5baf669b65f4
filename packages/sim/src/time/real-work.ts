import type { Cancel } from '@anyevent/core/backend';

/**
 * Work outside the simulation. It keeps the real process alive until it calls `done`, which it may do synchronously.
 */
export type Job = (done: () => void) => Cancel;

/**
 * Jobs that take real time, such as a call to a thread. They run one at a time, in order, while the simulation makes no
 * step, so their duration cannot affect a run.
 */
export class RealWork {
  /** Settles when the job that was started last has ended. */
  finished = Promise.resolve();
  private readonly waiting = new Set<Job>();
  private running: { readonly job: Job; cancel: Cancel; readonly done: () => void } | undefined;

  get wanted(): boolean {
    return this.waiting.size > 0;
  }

  /** Queues a job, and returns a function that removes it, or aborts it if it has started. */
  add(job: Job): () => void {
    this.waiting.add(job);
    return () => {
      if (!this.waiting.delete(job) && this.running?.job === job) this.abort();
    };
  }

  startNext(): void {
    const [job] = this.waiting;
    if (!job) return;
    this.waiting.delete(job);
    this.finished = new Promise((resolve) => {
      const done = (): void => {
        if (this.running === running) this.running = undefined;
        resolve();
      };
      const running = { job, cancel: undefined as Cancel, done };
      this.running = running;
      running.cancel = job(done);
    });
  }

  stop(): void {
    this.waiting.clear();
    this.abort();
  }

  private abort(): void {
    const { running } = this;
    running?.done();
    running?.cancel?.();
  }
}
