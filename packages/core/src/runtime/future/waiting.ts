import { type PendingWait, running } from './running.js';

interface Awaitable {
  readonly ready: boolean;
  recv(): unknown;
  /** A Future that is ready after one turn of the loop. */
  nextTurn(): object;
}

/**
 * The iterator that `yield*` on a Future runs. It waits at most once, and then returns the result. This is the hot path
 * of every coroutine, so it is not a generator, and it is its own iterator result.
 */
export class Waiting implements PendingWait {
  value: unknown = undefined;
  done = false;
  site: Error | undefined = undefined;
  readonly future: Awaitable;

  constructor(future: Awaitable) {
    this.future = future;
  }

  next(): this {
    if (this.done) return this.return(undefined);
    const { future } = this;
    const hasWaited = this.value !== undefined;
    if (hasWaited || (future.ready && !running.coroutine?.result.cancellation)) {
      this.done = true;
      this.value = future.recv();
      return this;
    }
    // A cancelled coroutine waits one turn even for a ready result, so that it cannot block the loop by continuing.
    this.value = future.ready ? future.nextTurn() : future;
    if (running.coroutine?.wantsSite) this.site = new Error('waiting');
    running.wait = this;
    return this;
  }

  return(value: unknown): this {
    this.done = true;
    this.value = value;
    return this;
  }

  throw(error: unknown): never {
    this.done = true;
    throw error;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
