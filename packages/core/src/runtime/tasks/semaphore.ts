import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkInteger, checkOptions } from '../base/arguments.js';
import { drive, throwIfCancelled } from '../future/coroutine.js';
import { type Future, FutureImpl, type Wait } from '../future/future.js';
import { WaitQueue } from './wait-queue.js';
import { Task, type Work } from './work.js';

/** Limits how much work runs at once. With one permit, it is a lock. */
export interface Semaphore {
  /** The number of permits that nobody holds. */
  readonly available: number;
  /** The number of callers that are waiting for a permit. */
  readonly waiting: number;
  /** Waits for a permit, first come, first served. Disposing of the result returns the permit, once. */
  acquire(options?: Cancellable): Future<Disposable>;
  /** Starts `work` once it has a permit, and returns the permit when the work has ended. */
  run<T>(work: Work<T>): Future<T>;
}

class Permits implements Semaphore {
  readonly #queue = new WaitQueue<Disposable>('a permit of a semaphore');
  #available: number;

  constructor(permits: number) {
    this.#available = permits;
  }

  get available(): number {
    return this.#available;
  }

  get waiting(): number {
    return this.#queue.size;
  }

  acquire(options?: Cancellable): Future<Disposable> {
    checkOptions('options', options, CANCELLABLE);
    if (options?.signal?.aborted) return FutureImpl.aborted(options.signal.reason);
    if (this.#available === 0) return this.#queue.join(undefined, options?.signal);
    this.#available--;
    return FutureImpl.of(this.#permit());
  }

  run<T>(work: Work<T>): Future<T> {
    checkFunction('work', work);
    return drive(this.#holding(work), `run(${work.name})`);
  }

  *#holding<T>(work: Work<T>): Generator<Wait, T, unknown> {
    const permit = yield* this.acquire();
    try {
      throwIfCancelled();
      return yield* new Task<T>().start(work);
    } finally {
      permit[Symbol.dispose]();
    }
  }

  /** A returned permit goes directly to the next waiter, so that a new caller cannot take it first. */
  #permit(): Disposable {
    let held = true;
    return {
      [Symbol.dispose]: (): void => {
        if (!held) return;
        held = false;
        const next = this.#queue.shift();
        if (next) next.resolve(this.#permit());
        else this.#available++;
      },
    };
  }
}

/** Makes a semaphore with this many permits. `Infinity` is no limit. */
export function semaphore(permits: number): Semaphore {
  if (permits !== Infinity) checkInteger('permits', permits, 1);
  return new Permits(permits);
}
