import { Context } from '#host/context';
import { checkFunction, checkOptions } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { sharedSymbol } from '../base/shared.js';
import { Callback, type Future, FutureImpl } from './future.js';
import { notify, type Waiter } from './notify.js';
import type { Source } from './source.js';

/** A Future that its producer settles by hand. The first `send` or `croak` wins. */
export interface CondVar<T> extends Future<T> {
  /** Makes the condvar ready with `value`. It does nothing if the condvar is already ready. */
  send(value: T): void;
  /** Makes the condvar fail with `error`. It does nothing if the condvar is already ready. */
  croak(error: unknown): void;
  /** Counts one job. Unless T is void, one of the calls must pass a `whenDone` that sends the value. */
  begin(whenDone?: (cv: CondVar<T>) => void): void;
  /** Ends one job. After the last job, the latest `whenDone` runs. Without one, the condvar is sent `undefined`. */
  end(): void;
}

const PRODUCED_BY = sharedSymbol('produced-by');

const MAX_NESTING = 100;
let nesting = 0;
const tooDeep: Waiter[] = [];

/** Runs the callback at once, unless a long chain of `whenDone` callbacks would overflow the stack. */
function runWhenDone(whenDone: Waiter): void {
  if (nesting === MAX_NESTING) {
    tooDeep.push(whenDone);
    return;
  }
  nesting++;
  try {
    whenDone.run();
    if (nesting === 1) while (tooDeep.length > 0) for (const waiter of tooDeep.splice(0)) waiter.run();
  } finally {
    nesting--;
  }
}

class ConditionVariable<T> extends FutureImpl<T> implements CondVar<T> {
  #jobs = 0;
  #whenDone: Waiter | undefined;

  send(value: T): void {
    this.resolve(value);
  }

  croak(error: unknown): void {
    this.reject(error);
  }

  begin(whenDone?: (cv: CondVar<T>) => void): void {
    if (whenDone !== undefined) {
      checkFunction('whenDone', whenDone);
      this.#whenDone = new Callback<CondVar<T>>(whenDone, this);
    }
    this.#jobs++;
  }

  end(): void {
    if (this.#jobs === 0) throw new AnyEventError('EINVAL', 'end() was called more often than begin()');
    if (--this.#jobs > 0) return;
    if (this.#whenDone) runWhenDone(this.#whenDone);
    else this.resolve(undefined as T);
  }

  /**
   * Not public: the HTTP client says which coroutine will settle its condvar, and what to call that work. Messages can
   * then name it, and a blocked `recv()` can see that it waits for a promise. Cancelling still runs only `onCancel`.
   */
  [PRODUCED_BY](producer: FutureImpl<unknown>, describeWork: () => string): void {
    if (!this.source || producer.ready) return;
    Object.assign(this.source, { describeWork, parts: () => [producer], hidesParts: true } satisfies Source);
    producer.addWaiter({ passive: true, result: this, run(): void {} });
  }
}

function rethrow(error: unknown): never {
  throw error;
}

const OPTIONS = { onCancel: checkFunction };

/**
 * Makes a pending condvar. With `onCancel` it can be cancelled: that callback runs, and the condvar fails with the
 * reason.
 */
export function condvar<T = void>(options?: {
  /** Stops the producer's work when the condvar is cancelled. */
  onCancel?: ((reason: unknown) => void) | undefined;
}): CondVar<T> {
  // In the first release this function took no argument, so programs may pass it to `map`, which supplies anything.
  const onCancel = options?.onCancel;
  if (typeof options === 'object' && options !== null) checkOptions('options', options, OPTIONS);
  return onCancel ? cancellableCondvar(onCancel) : new ConditionVariable<T>();
}

/** This is separate from `condvar`, which would otherwise allocate a scope for these closures at every call. */
function cancellableCondvar<T>(onCancel: (reason: unknown) => void): CondVar<T> {
  const context = new Context();
  const source: Source = {
    cancel(reason): undefined {
      try {
        context.enter(onCancel, undefined, reason);
      } catch (error) {
        // Reporting the error runs the user's code, which must wait until `cancel` has returned.
        context.enter(() => notify(new Callback(rethrow, error)), undefined, undefined);
      }
      result.abort(reason);
    },
  };
  const result = new ConditionVariable<T>(source);
  return result;
}
