import { type Announcement, running } from './running.js';

interface Awaitable {
  readonly ready: boolean;
  recv(): unknown;
  /** A Future that is ready after one turn of the loop. */
  nextTurn(): object;
}

/**
 * What `yield*` on a Future runs: one wait at most, and then the result. This is the hot path of every coroutine, so it
 * is no generator, and it is its own iterator result.
 */
export class Waiting implements Announcement {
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
    // A cancelled coroutine takes a turn even for a ready result, so that it cannot hold up the loop by going on.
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
