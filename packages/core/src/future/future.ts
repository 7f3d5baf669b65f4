import { Context } from '#host/context';
import { checkFunction, wrongType } from '../base/arguments.js';
import { addBrand, hasBrand, sharedSymbol } from '../base/shared.js';
import { currentBackend } from '../choice/current.js';
import { hooksFor } from '../contract/backend.js';
import { blockedInCallback, type Loop } from '../loop/loop.js';
import { offerUncaught } from '../loop/uncaught.js';
import { isNotifying, notify, type Waiter } from './notify.js';
import { forgetFailure, isCancellation, noteCancellation, trackFailure, type Unobserved } from './unobserved.js';

/** What a coroutine yields. Opaque, so that the compiler keeps it apart from what a `sequence` yields. */
export interface Wait {
  readonly 'anyevent.yield': 'wait';
}

/** The consumer's side of a condvar. One result, taken by `await`, `cb`, `recv`, or `yield*` in a coroutine. */
export interface Future<T> extends Promise<T> {
  readonly ready: boolean;
  /** Calls back when it is ready, and never inside this call. Callbacks run in the order given. */
  cb(callback: (future: Future<T>) => void): void;
  /** Returns or throws the result. If there is none yet, it runs the loop, on a backend with `blocking`. */
  recv(): T;
  [Symbol.iterator](): Generator<Wait, T, unknown>;
}

const BRAND = sharedSymbol('future');

/** @internal A user's callback, in the async context in which it was given. */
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
 * @internal The one implementation of Future. Its producer settles it with callbacks running at once, or, given a
 * loop, in that loop's next turn: the second is for methods, inside which no callback may run.
 */
export class Cell<T> implements Future<T> {
  #state: 'pending' | 'fulfilled' | 'failed' = 'pending';
  #result: unknown;
  /** Several are a Set, as any number of races may each take theirs back. */
  #waiters: Waiter | Set<Waiter> | undefined;
  /** True once somebody has shown interest in the result; the record of a failure that nobody has. */
  #observed: boolean | Unobserved = false;

  static of<T>(value: T): Cell<T> {
    const cell = new Cell<T>();
    cell.resolve(value);
    return cell;
  }

  static failed<T>(error: unknown): Cell<T> {
    const cell = new Cell<T>();
    cell.reject(error);
    return cell;
  }

  static cancelled<T>(reason: unknown): Cell<T> {
    const cell = new Cell<T>();
    cell.cancel(reason);
    return cell;
  }

  get ready(): boolean {
    return this.#state !== 'pending';
  }

  get [Symbol.toStringTag](): string {
    return 'Future';
  }

  resolve(value: T, later?: Loop): void {
    if (this.#state !== 'pending') return;
    this.#state = 'fulfilled';
    this.#result = value;
    this.#notify(later);
  }

  reject(error: unknown, later?: Loop): void {
    if (this.#state !== 'pending') return;
    this.#state = 'failed';
    this.#result = error;
    if (!this.#observed && !isCancellation(error)) this.#observed = trackFailure(this, error);
    this.#notify(later);
  }

  /** A failure that the caller asked for, and so is not worth a warning, here or in a Future that it spreads to. */
  cancel(reason: unknown, later?: Loop): void {
    noteCancellation(reason);
    this.observe();
    this.reject(reason, later);
  }

  observe(): void {
    if (typeof this.#observed === 'object') forgetFailure(this.#observed);
    this.#observed = true;
  }

  /** Only while it is pending. */
  addWaiter(waiter: Waiter): void {
    this.#observed = true;
    if (this.#waiters === undefined) this.#waiters = waiter;
    else if (this.#waiters instanceof Set) this.#waiters.add(waiter);
    else this.#waiters = new Set([this.#waiters, waiter]);
  }

  removeWaiter(waiter: Waiter): void {
    if (this.#waiters instanceof Set) this.#waiters.delete(waiter);
    else if (this.#waiters === waiter) this.#waiters = undefined;
  }

  cb(callback: (future: Future<T>) => void): void {
    checkFunction('callback', callback);
    const waiter = new Callback<Future<T>>(callback, this);
    this.observe();
    if (this.ready) currentBackend().loop.post({ run: () => notify(waiter) });
    else this.addWaiter(waiter);
  }

  recv(): T {
    if (this.#state === 'pending') this.#block();
    if (this.#state === 'fulfilled') return this.#result as T;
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
    if (this.#state === 'fulfilled') return Promise.resolve(this.#result as T);
    this.observe();
    return new Promise((resolve, reject) => {
      const run = (): void => (this.#state === 'fulfilled' ? resolve(this.#result as T) : reject(this.#result));
      if (this.ready) run();
      else this.addWaiter({ run });
    });
  }

  *[Symbol.iterator](): Generator<Wait, T, unknown> {
    if (this.#state === 'pending') yield this as unknown as Wait;
    return this.recv();
  }

  #notify(later: Loop | undefined): void {
    const waiters = this.#waiters;
    if (waiters === undefined) return;
    this.#waiters = undefined;
    if (later) later.post({ run: () => notify(waiters) });
    else notify(waiters);
  }

  #block(): void {
    const backend = currentBackend();
    const hooks = hooksFor(backend, 'blocking');
    if (isNotifying()) throw blockedInCallback();
    backend.loop.block(hooks, () => this.ready);
  }
}
addBrand(Cell, BRAND);

/** @internal */
export function isFuture(value: unknown): value is Cell<unknown> {
  return hasBrand(value, BRAND);
}

/** @internal */
export function checkFuture(name: string, value: unknown): void {
  if (!isFuture(value)) throw wrongType(name, 'a Future (a native promise cannot settle while recv() blocks)', value);
}

/** @internal Takes the result of a ready Future without a `try` at the call. */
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
