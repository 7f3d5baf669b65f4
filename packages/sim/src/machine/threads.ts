import type { Cancel, Reply, ThreadHooks, ThreadRunner } from '@anyevent/core/backend';
import type { HostThreads } from '../host/threads.js';

type DoRealWork = <T>(work: (reply: Reply<T>) => Cancel, reply: Reply<T>) => () => void;

/** The threads of one process. They are real threads, and virtual time waits for each call. */
export class Threads implements ThreadHooks {
  private readonly host: HostThreads;
  private readonly doRealWork: DoRealWork;
  private readonly runners: ThreadRunner[] = [];

  constructor(host: HostThreads, doRealWork: DoRealWork) {
    this.host = host;
    this.doRealWork = doRealWork;
  }

  /** The value is fixed, because a run must not depend on the real number of cores. */
  parallelism(): number {
    return 1;
  }

  open(module: string): ThreadRunner {
    const real = this.host.hooks.open(module);
    let withdraw: Cancel;
    const runner: ThreadRunner = {
      call: (name, args, reply) => {
        const copy = structuredClone(args);
        withdraw = this.perform((finish) =>
          real.call(name, copy, {
            resolve: (value) => finish(() => reply.resolve(value)),
            reject: (error) => finish(() => reply.reject(error)),
            loadFailed: (error) => finish(() => reply.loadFailed(error)),
          }),
        );
      },
      stop(): void {
        withdraw?.();
        real.stop();
      },
      whenGone: (done) => void this.perform((finish) => real.whenGone(() => finish(done))),
    };
    this.runners.push(runner);
    return runner;
  }

  /** Called when the machine has crashed or the run is over. */
  stop(): void {
    for (const runner of this.runners.splice(0)) runner.stop();
  }

  /** `work` ends by passing `finish` a function to run on the machine. */
  private perform(work: (finish: (deliver: () => void) => void) => void): () => void {
    return this.doRealWork<() => void>(
      (reply) => {
        const release = this.host.hold();
        try {
          work((deliver) => {
            release();
            reply.resolve(deliver);
          });
        } catch (error) {
          release();
          throw error;
        }
        return release;
      },
      {
        resolve: (deliver) => deliver(),
        reject(error): void {
          throw error;
        },
      },
    );
  }
}
