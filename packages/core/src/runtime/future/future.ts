import { Context } from '#host/context';
import { checkFunction, isPromiseLike, wrongType } from '../base/arguments.js';
import { settings } from '../base/settings.js';
import { addBrand, hasBrand, sharedSymbol } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import { offerUncaught } from '../loop/uncaught.js';
import { currentBackend } from '../selection/current.js';
import { blockOn } from './blocking.js';
import { cancelAll, defaultReason } from './cancellation.js';
import { notify, notifyLater, type Waiter, Waiters } from './notify.js';
import { noteOrigin, showOrigin } from './origin.js';
import { noteWait } from './promised.js';
import { CANCELLABLE_FUTURE, type Cancellation, type Pending, type Source } from './source.js';
import { forgetFailure, markAsCancellation, noteFailure, trackFailure, type Unobserved } from './unobserved.js';
import { Waiting } from './waiting.js';

/** What a coroutine yields. The type is opaque, so that the compiler tells it from what a `sequence` yields. */
export interface Wait {
  /** A marker for the compiler. Programs do not read it. */
  readonly 'anyevent.yield': 'wait';
}

/** The result of a one-shot operation. Get it with `await`, `cb`, `recv`, or `yield*` in a coroutine. */
export interface Future<T> extends Promise<T> {
  /** Whether the Future has a value or an error. */
  readonly ready: boolean;
  /** Calls back when the Future is ready, and never inside this call. Callbacks run in the order they were added. */
  cb(callback: (future: Future<T>) => void): void;
  /**
   * Returns or throws the result. If there is none yet, it runs the loop until there is, which needs the `blocking`
   * capability.
   */
  recv(): T;
  /**
   * Asks the underlying work to stop. It does nothing once the Future is ready. The default reason is an ECANCELED
   * error.
   */
  cancel(reason?: unknown): void;
  /** Lets a coroutine wait for the result with `yield* future`. */
  [Symbol.iterator](): Generator<Wait, T, unknown>;
}

// The states are numbers, which compare faster than strings.
const PENDING = 0;
const FULFILLED = 1;
const FAILED = 2;

const BRAND = sharedSymbol('future');
const UNCANCELLABLE_SOURCE: Source = { endures: true };

/** A user's callback, in the async context in which it was given. */
export class Callback<Argument> implements Waiter {
  private readonly context = new Context();
  private readonly callback: (argument: Argument) => void;
  private readonly argument: Argument;

  constructor(callback: (argument: Argument) => void, argument: Argument) {
    this.callback = callback;
    this.argument = argument;
  }

  run(): void {
    try {
      this.context.enter(this.callback, undefined, this.argument);
    } catch (error) {
      // A condvar needs no backend, so none is chosen unless the error has nowhere else to go.
      offerUncaught(error, (left) => this.context.enter(escalate, undefined, left));
    }
  }
}

function escalate(error: unknown): void {
  currentBackend().loop.escalate(error);
}

/**
 * The only implementation of Future. `resolve`, `reject` and `abort` run the callbacks at once, or in the next turn of
 * the loop given as `later`. Public methods pass `later`, because no callback may run inside them.
 */
export class FutureImpl<T> implements Future<T>, Pending {
  #state: typeof PENDING | typeof FULFILLED | typeof FAILED = PENDING;
  #result: unknown;
  #waiters: Waiter | Waiters | undefined;
  /** True once the result has been observed, or the record of a failure that has not. */
  #observed: boolean | Unobserved = false;
  #source: Source | undefined;
  #cancellation: Cancellation | undefined;

  /** A Future without a `source` cannot be cancelled. */
  constructor(source?: Source) {
    this.#source = source;
    if (settings.strict && source && !source.parts) noteOrigin(this);
  }

  static of<T>(value: T): FutureImpl<T> {
    const future = new FutureImpl<T>();
    future.resolve(value);
    return future;
  }

  static failed<T>(error: unknown): FutureImpl<T> {
    const future = new FutureImpl<T>();
    future.reject(error);
    return future;
  }

  static aborted<T>(reason: unknown): FutureImpl<T> {
    const future = new FutureImpl<T>();
    future.abort(reason);
    return future;
  }

  get ready(): boolean {
    return this.#state !== PENDING;
  }

  /** Whether the Future has failed, and nothing has looked at its result. */
  get hasUnobservedFailure(): boolean {
    return typeof this.#observed === 'object';
  }

  get source(): Source | undefined {
    return this.#source;
  }

  get cancellation(): Cancellation | undefined {
    return this.#cancellation;
  }

  set cancellation(cancellation: Cancellation | undefined) {
    this.#cancellation = cancellation;
  }

  get [Symbol.toStringTag](): string {
    return 'Future';
  }

  resolve(value: T, later?: Loop): void {
    if (this.#state !== PENDING) return;
    this.#state = FULFILLED;
    this.#result = value;
    FutureImpl.#notify(this, later);
  }

  reject(error: unknown, later?: Loop): void {
    if (this.#state !== PENDING) return;
    this.#state = FAILED;
    this.#result = error;
    if (!this.#cancellation) noteFailure(error);
    if (settings.strict) showOrigin(this, error);
    if (!this.#observed)
      this.#observed = this.hasOtherWaiters() || (trackFailure(this, error, this.#cancellation) ?? true);
    FutureImpl.#notify(this, later);
  }

  cancel(reason?: unknown): void {
    if (!this.ready) cancelAll([this], reason === undefined ? defaultReason() : reason);
  }

  /**
   * Fails the Future at its caller's request. No warning is logged, here or in any Future that the failure spreads to.
   */
  abort(reason: unknown, later?: Loop): void {
    // `cancel` has already recorded its reason.
    if (!this.#cancellation) markAsCancellation(reason);
    this.observe();
    this.reject(reason, later);
  }

  /** Marks the Future as one that will never settle, so that no cancellation waits for it. */
  disown(): void {
    this.#source = undefined;
  }

  observe(): void {
    if (typeof this.#observed === 'object') forgetFailure(this.#observed);
    this.#observed = true;
  }

  /** The Future must be pending. */
  addWaiter(waiter: Waiter): void {
    if (this.#waiters === undefined) this.#waiters = waiter;
    else if (this.#waiters instanceof Waiters) this.#waiters.join(waiter);
    else this.#waiters = new Waiters().join(this.#waiters).join(waiter);
    noteWait(this, waiter);
  }

  /** Calls `action` when the Future settles. This does not count as waiting for it, so it can still be cancelled. */
  whenSettled(action: () => void): void {
    this.addWaiter({ passive: true, run: action });
  }

  removeWaiter(waiter: Waiter): void {
    if (this.#waiters instanceof Waiters) this.#waiters.leave(waiter);
    else if (this.#waiters === waiter) this.#waiters = undefined;
  }

  get waiters(): Iterable<Waiter> {
    return this.#waiters instanceof Waiters ? this.#waiters : this.#waiters ? [this.#waiters] : [];
  }

  /** Whether anything other than `waiter` needs the result. */
  hasOtherWaiters(waiter?: Waiter): boolean {
    const waiters = this.#waiters;
    if (!(waiters instanceof Waiters)) return waiters !== undefined && waiters !== waiter && !waiters.passive;
    return waiters.active > (waiter && !waiter.passive && waiters.has(waiter) ? 1 : 0);
  }

  cb(callback: (future: Future<T>) => void): void {
    checkFunction('callback', callback);
    const waiter = new Callback<Future<T>>(callback, this);
    this.observe();
    if (this.ready) notifyLater(waiter, currentBackend().loop);
    else this.addWaiter(waiter);
  }

  recv(): T {
    if (this.#state === PENDING) blockOn(this);
    if (this.#state === FULFILLED) return this.#result as T;
    this.observe();
    throw this.#result;
  }

  // biome-ignore lint/suspicious/noThenProperty: a Future is meant to be awaited
  then<A = T, B = never>(
    onFulfilled?: ((value: T) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return this.toPromise().then(onFulfilled, onRejected);
  }

  catch<B = never>(onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null): Promise<T | B> {
    return this.toPromise().catch(onRejected);
  }

  finally(onFinally?: (() => void) | null): Promise<T> {
    return this.toPromise().finally(onFinally);
  }

  toPromise(): Promise<T> {
    if (this.#state === FULFILLED) return Promise.resolve(this.#result as T);
    this.observe();
    return new Promise((resolve, reject) => {
      const run = (): void => (this.#state === FULFILLED ? resolve(this.#result as T) : reject(this.#result));
      if (this.ready) run();
      else this.addWaiter({ run });
    });
  }

  [Symbol.iterator](): Generator<Wait, T, unknown> {
    return new Waiting(this) as unknown as Generator<Wait, T, unknown>;
  }

  nextTurn(): FutureImpl<void> {
    const turn = new FutureImpl<void>();
    currentBackend().loop.post({ run: () => turn.resolve() });
    return turn;
  }

  /** This is static, because a private instance method would add a field to every Future. */
  static #notify(future: FutureImpl<unknown>, later: Loop | undefined): void {
    const waiters = future.#waiters;
    // The source may be large, so it is dropped. Only whether it was uncancellable still matters.
    if (future.#source) future.#source = future.#source.endures ? UNCANCELLABLE_SOURCE : undefined;
    if (waiters === undefined) return;
    future.#waiters = undefined;
    if (later) notifyLater(waiters, later);
    else notify(waiters);
  }
}
addBrand(FutureImpl, BRAND);
addBrand(FutureImpl, CANCELLABLE_FUTURE);

export function isFuture(value: unknown): value is FutureImpl<unknown> {
  return hasBrand(value, BRAND);
}

export function checkFuture(name: string, value: unknown): void {
  if (isFuture(value)) return;
  if (!isPromiseLike(value)) throw wrongType(name, 'a Future', value);
  throw new TypeError(`${name} must be a Future, not a native promise: fromPromise() converts one`);
}

/** Passes the result of a ready Future to one of two callbacks. */
export function unpack<T>(future: Future<T>, onValue: (value: T) => void, onError: (error: unknown) => void): void {
  let value: T;
  try {
    value = future.recv();
  } catch (error) {
    onError(error);
    return;
  }
  onValue(value);
}

/** Returns the result of a ready Future in the form that `allSettled` uses. */
export function settledResult<T>(future: Future<T>): PromiseSettledResult<T> {
  try {
    return { status: 'fulfilled', value: future.recv() };
  } catch (reason) {
    return { status: 'rejected', reason };
  }
}
