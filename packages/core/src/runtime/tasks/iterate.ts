import type { Future } from '../future/future.js';

type Step<T> = IteratorResult<T, undefined>;

/**
 * Makes an iterator for `for await` from `next`. Leaving the loop cancels the pending steps, so that they consume
 * nothing.
 */
export function iterate<T>(next: () => Future<Step<T>>): AsyncIterableIterator<T> {
  const waiting = new Set<Future<Step<T>>>();
  let left = false;
  const done = (): Step<T> => ({ value: undefined, done: true });
  return {
    [Symbol.asyncIterator](): AsyncIterableIterator<T> {
      return this;
    },
    async next(): Promise<Step<T>> {
      if (left) return done();
      const step = next();
      waiting.add(step);
      try {
        return await step;
      } catch (error) {
        if (left) return done();
        throw error;
      } finally {
        waiting.delete(step);
      }
    },
    async return(): Promise<Step<T>> {
      left = true;
      for (const step of waiting) step.cancel();
      return done();
    },
  };
}
