import { type Cancellable, onAbort } from '../base/abort.js';
import { CANCELLABLE, checkInteger, checkOptions } from '../base/arguments.js';
import { AnyEventError } from '../base/errors.js';
import { type Future, FutureImpl } from '../future/future.js';
import { markAsCancellation } from '../future/unobserved.js';
import { Fifo } from './fifo.js';
import { iterate } from './iterate.js';
import { WaitQueue } from './wait-queue.js';

/**
 * A queue that passes values between tasks, in order. Leaving `for await` leaves it open, and disposing of it closes
 * it.
 */
export interface Channel<T> extends AsyncIterable<T>, Disposable {
  /** The number of values that are waiting for a receiver. */
  readonly length: number;
  /**
   * Sends a value, and is ready once the channel has accepted it. If the Future fails or is cancelled, nothing was
   * sent.
   */
  send(value: T, options?: Cancellable): Future<void>;
  /** Sends a value without waiting, as a callback must. Returns false if the channel is full or closed. */
  trySend(value: T): boolean;
  /** Receives the next value, or `done` once the channel is closed and empty. */
  next(options?: Cancellable): Future<IteratorResult<T, undefined>>;
  /**
   * Closes the channel. Receivers get the accepted values, and then the end or `error`. Waiting and later sends fail
   * with EPIPE, with `error` as the cause.
   */
  close(error?: unknown): void;
}

type Step<T> = IteratorResult<T, undefined>;

class BoundedChannel<T> implements Channel<T> {
  readonly #capacity: number;
  readonly #accepted = new Fifo<T>();
  readonly #senders = new WaitQueue<void, T>('room in a channel');
  readonly #receivers = new WaitQueue<Step<T>>('a value from a channel');
  #closed: { error: unknown } | undefined;
  #withdraw: (() => void) | undefined;

  constructor(capacity: number, signal: AbortSignal | undefined) {
    this.#capacity = capacity;
    const abort = (): void => {
      markAsCancellation(signal?.reason);
      this.close(signal?.reason);
    };
    if (signal?.aborted) abort();
    else this.#withdraw = signal && onAbort(signal, abort);
  }

  get length(): number {
    return this.#accepted.length;
  }

  send(value: T, options?: Cancellable): Future<void> {
    checkOptions('options', options, CANCELLABLE);
    if (options?.signal?.aborted) return FutureImpl.aborted(options.signal.reason);
    if (this.#closed) return FutureImpl.failed(this.#refusal());
    return this.trySend(value) ? FutureImpl.of(undefined) : this.#senders.join(value, options?.signal);
  }

  trySend(value: T): boolean {
    if (this.#closed) return false;
    const receiver = this.#receivers.shift();
    if (receiver) receiver.resolve({ value, done: false });
    else if (this.length < this.#capacity) this.#accepted.push(value);
    else return false;
    return true;
  }

  next(options?: Cancellable): Future<Step<T>> {
    checkOptions('options', options, CANCELLABLE);
    if (options?.signal?.aborted) return FutureImpl.aborted(options.signal.reason);
    // A sender waits only while the channel is full, and the value taken here makes room for it.
    const sender = this.#senders.shift();
    if (sender) this.#accepted.push(sender.item);
    sender?.resolve();
    if (this.length > 0) return FutureImpl.of({ value: this.#accepted.shift(), done: false });
    if (!this.#closed) return this.#receivers.join(undefined, options?.signal);
    const { error } = this.#closed;
    return error === undefined ? FutureImpl.of({ value: undefined, done: true }) : FutureImpl.failed(error);
  }

  close(error?: unknown): void {
    if (this.#closed) return;
    this.#closed = { error };
    this.#withdraw?.();
    for (let sender = this.#senders.shift(); sender; sender = this.#senders.shift()) sender.reject(this.#refusal());
    for (let receiver = this.#receivers.shift(); receiver; receiver = this.#receivers.shift()) {
      if (error === undefined) receiver.resolve({ value: undefined, done: true });
      else receiver.reject(error);
    }
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return iterate(() => this.next());
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #refusal(): AnyEventError {
    return new AnyEventError('EPIPE', 'cannot send on a channel that is closed', { cause: this.#closed?.error });
  }
}

/**
 * Makes a channel that buffers `capacity` values. With the default, 0, a `send` waits for its receiver, and with
 * `Infinity` it never waits. An abort closes the channel with the reason.
 */
export function channel<T>(capacity = 0, options?: Cancellable): Channel<T> {
  if (capacity !== Infinity) checkInteger('capacity', capacity);
  checkOptions('options', options, CANCELLABLE);
  return new BoundedChannel(capacity, options?.signal);
}
