import type { Cancellable } from '../base/abort.js';
import {
  CANCELLABLE,
  checkFunction,
  checkInteger,
  checkNonNegative,
  checkOptions,
  type OptionChecks,
} from '../base/arguments.js';
import { coroutine, throwIfCancelled } from '../future/coroutine.js';
import type { Future } from '../future/future.js';
import { random, sleep } from '../watchers/time.js';
import { Task, type Work } from './work.js';

/** How often, and after how long, `retry` tries again. */
export interface RetryOptions extends Cancellable {
  /** The total number of attempts, which may be Infinity. The default is 5. */
  attempts?: number | undefined;
  /**
   * The first wait, by default 100 ms. It doubles up to `maxDelay`, and each actual wait is drawn from its upper half.
   */
  delay?: number | undefined;
  /** The longest wait. The default is 30,000 ms. */
  maxDelay?: number | undefined;
  /**
   * Decides whether to try again. `attempt` counts from 1. By default, every failure is retried except a TypeError or
   * RangeError that has no `cause` and is not a network error.
   */
  when?: ((error: unknown, attempt: number) => boolean) | undefined;
}

const OPTIONS: OptionChecks = {
  ...CANCELLABLE,
  attempts: (name, value) => value === Infinity || checkInteger(name, value, 1),
  delay: checkNonNegative,
  maxDelay: checkNonNegative,
  when: checkFunction,
};

/** How the TypeError of a failed `fetch` begins in Chromium, Firefox, Safari, React Native and Deno. It has no `cause`. */
const FETCH_FAILURE =
  /^(?:failed to fetch|network ?error|error in (?:body|input) stream|load failed|the (?:internet|network) connection|network request|error (?:sending request|reading a body))/i;

/** A TypeError or RangeError is a bug, which does not go away. But `fetch` reports a network error as a TypeError. */
function isTransient(error: unknown): boolean {
  const { name, message = '', cause } = (error ?? {}) as Partial<Error>;
  const isBug =
    error instanceof TypeError || error instanceof RangeError || name === 'TypeError' || name === 'RangeError';
  return !isBug || cause !== undefined || FETCH_FAILURE.test(message);
}

/**
 * Starts `work`, and starts it again after each failure, with growing waits in between. The last failure is the result.
 */
export function retry<T>(work: Work<T>, options: RetryOptions = {}): Future<T> {
  checkFunction('work', work);
  checkOptions('options', options, OPTIONS);
  const { attempts = 5, delay = 100, maxDelay = 30_000, when = isTransient, signal } = options;
  return coroutine(
    function* retry() {
      for (let attempt = 1, longest = delay; ; attempt++, longest *= 2) {
        try {
          return yield* new Task<T>().start(work);
        } catch (error) {
          throwIfCancelled({ error });
          if (attempt >= attempts || !when(error, attempt)) throw error;
        }
        yield* sleep(Math.min(longest, maxDelay) * (0.5 + random() / 2));
        throwIfCancelled();
      }
    },
    { signal },
  );
}
