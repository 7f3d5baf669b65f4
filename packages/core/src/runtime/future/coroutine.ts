import { Context } from '#host/context';
import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkOptions, isPromiseLike, wrongType } from '../base/arguments.js';
import { log } from '../base/log.js';
import { settings } from '../base/settings.js';
import { hasBrand } from '../base/shared.js';
import { cancelOnAbort } from './abort-on.js';
import { cancelAll, keepsWaiting } from './cancellation.js';
import { currentCensus } from './census.js';
import { type Future, FutureImpl, isFuture, unpack, type Wait } from './future.js';
import { holdingCallbacks, notify, type Waiter } from './notify.js';
import { failureOf } from './reasons.js';
import { running } from './running.js';
import { CANCELLABLE_FUTURE, type Cancellation, type Pending, type Source, sourceOf } from './source.js';

/** The number of waits after which a cancelled coroutine is considered to be ignoring its cancellation. */
const MAX_CANCELLED_WAITS = 1000;

type Steps<T> = Generator<Wait, T, unknown>;
type Step<T> = IteratorResult<unknown, T> | { done: 'failed'; value: unknown };

/** Drives a generator. Once the coroutine is cancelled, so is every Future that it waits for, now and later. */
class Coroutine<T> implements Waiter, Source {
  readonly result = new FutureImpl<T>(this);
  /** The async context at the first wait, so that later steps see what the first one set with `enterWith`. */
  private context: Context | undefined = undefined;
  private readonly census = currentCensus();
  private readonly steps: Steps<T>;
  /** Every `function*` expression has its own prototype, so V8 cannot cache the lookup of `next`. This field does. */
  private readonly next: Steps<T>['next'];
  private readonly name: string;
  /** Undefined while the body runs, and after a cancellation has ended the wait. */
  private awaited: FutureImpl<unknown> | undefined = undefined;
  private site: Error | undefined = undefined;
  private cancelledWaits = 0;

  constructor(steps: Steps<T>, name: string) {
    this.steps = steps;
    this.next = steps.next;
    this.name = name;
    this.census?.add(this.result);
  }

  get wantsSite(): boolean {
    return this.census !== undefined || settings.strict;
  }

  run(): void {
    if (this.result.source) this.context?.enter(this.resume, this, undefined);
  }

  cancel(): Pending[] | undefined {
    const { awaited } = this;
    if (!awaited) return undefined;
    if (keepsWaiting(this, awaited)) return [awaited];
    this.awaited = undefined;
    notify(this);
    return undefined;
  }

  die(): void {
    this.awaited?.removeWaiter(this);
    this.result.disown();
  }

  parts(): Pending[] {
    return this.awaited ? [this.awaited] : [];
  }

  describeWork(): string {
    return this.name ? `the coroutine ${this.name}` : 'a coroutine';
  }

  locate(): string {
    // The first frame is the Future's iterator, and the next with a line number is the generator that waits.
    const frames = this.site?.stack?.split('\n').filter((line) => /:\d+:\d+\)?$/.test(line));
    const place = frames?.[1]?.replace(/^\s*at (?:.* \()?|\)$/g, '');
    return place ? `${this.describeWork()}, at ${place},` : this.describeWork();
  }

  /** Runs the body up to its next wait. A Future's own iterator takes its result, so nothing is passed in. */
  advance(interruption?: Cancellation): void {
    const { steps } = this;
    const outer = running.coroutine;
    running.coroutine = this;
    let step: Step<T>;
    try {
      step = interruption ? steps.throw(interruption.reason) : this.next.call(steps);
      while (!step.done && !isWait(step.value)) step = steps.throw(badYield(step.value));
    } catch (error) {
      step = { done: 'failed', value: error };
    }
    running.coroutine = outer;
    if (step.done) this.finish(step);
    else this.wait(step.value as FutureImpl<unknown>);
  }

  private finish(step: Step<T>): void {
    this.census?.delete(this.result);
    if (step.done === 'failed') {
      this.result.reject(step.value);
      return;
    }
    if (settings.strict && isPromiseLike(step.value)) this.warnOfReturnedFuture();
    this.result.resolve(step.value as T);
  }

  private warnOfReturnedFuture(): void {
    const problem = `${this.describeWork()} returned a Future or a promise without waiting for it`;
    const effect = '`await` waits for that too, but `recv()`, `cb` and `yield*` give it as the value';
    log.warn(`${problem}. ${effect}. Write \`return yield* other()\`.`);
  }

  private resume(): void {
    const { awaited } = this;
    const { cancellation } = this.result;
    this.awaited = undefined;
    if (cancellation && this.cancelledWaits > MAX_CANCELLED_WAITS) this.endByForce(cancellation, awaited);
    else this.advance(awaited ? undefined : cancellation);
  }

  /** `yielded` is the Future itself, or the turn that a cancelled coroutine takes in place of a ready one. */
  private wait(yielded: FutureImpl<unknown>): void {
    const recorded = running.wait?.value === yielded ? running.wait : undefined;
    const awaited = (recorded?.future ?? yielded) as FutureImpl<unknown>;
    running.wait = undefined;
    this.context ??= new Context();
    this.site = recorded?.site;
    this.awaited = awaited;
    yielded.addWaiter(this);
    const { cancellation } = this.result;
    if (cancellation) this.cancelWait(awaited, cancellation);
  }

  private cancelWait(awaited: FutureImpl<unknown>, cancellation: Cancellation): void {
    const source = sourceOf(awaited);
    if (!source?.endures || source.countsTowardsWaitLimit) this.cancelledWaits++;
    holdingCallbacks(() => cancelAll(this.cancel() ?? [], cancellation.reason));
  }

  /** Ends the generator. Its `finally` blocks run up to their first wait, which is cancelled. */
  private endByForce(cancellation: Cancellation, last: FutureImpl<unknown> | undefined): void {
    log.warn(`${this.locate()} was cancelled, went on for ${MAX_CANCELLED_WAITS} more waits, and has been ended`);
    let failure = cancellation.reason;
    const note = (error: unknown): void => {
      failure = failureOf(error, cancellation);
    };
    if (last) unpack(last, () => {}, note);
    try {
      const { value } = this.steps.return(undefined as T);
      if (isFuture(value) && keepsWaiting(this, value)) cancelAll([value], cancellation.reason);
    } catch (error) {
      note(error);
    }
    running.wait = undefined;
    this.census?.delete(this.result);
    this.result.reject(failure);
  }
}

/** Whether `value` came from `yield*` on a Future. For a Future of the first release, a bare `yield` looks the same. */
function isWait(value: unknown): boolean {
  const { wait } = running;
  if (wait && !wait.done && wait.value === value) return true;
  return isFuture(value) && !value.ready && !hasBrand(value, CANCELLABLE_FUTURE);
}

function badYield(value: unknown): TypeError {
  if (isFuture(value)) return new TypeError('a coroutine waits with yield*, not yield: the star is missing');
  return wrongType('what a coroutine waits for', 'a Future, after yield*', value);
}

export function isGenerator(value: unknown): value is Steps<unknown> {
  return typeof (value as Partial<Iterable<unknown>>)?.[Symbol.iterator] === 'function' && 'throw' in Object(value);
}

export function checkGenerator(name: string, value: unknown): void {
  if (!isGenerator(value))
    throw new TypeError(`${name} must be a generator function: function* () { … }, and not async`);
}

/** In a cancelled coroutine, throws the reason, or the `caught` error if that is a real failure. */
export function throwIfCancelled(caught?: { error: unknown }): void {
  const cancellation = running.coroutine?.result.cancellation;
  if (cancellation) throw caught ? failureOf(caught.error, cancellation) : cancellation.reason;
}

/** Runs `steps` up to their first wait. */
export function drive<T>(steps: Steps<T>, name: string, signal?: AbortSignal): FutureImpl<T> {
  const coroutine = new Coroutine(steps, name);
  if (signal) cancelOnAbort(signal, coroutine.result);
  coroutine.advance();
  return coroutine.result;
}

/**
 * Runs `body` at once, and returns a Future of its result. `yield*` waits as `await` does, but also works while
 * `recv()` blocks.
 */
export function coroutine<T>(body: () => Generator<Wait, T, unknown>, options?: Cancellable): Future<T> {
  checkFunction('body', body);
  checkOptions('options', options, CANCELLABLE);
  if (options?.signal?.aborted) return FutureImpl.aborted(options.signal.reason);
  const steps = body();
  checkGenerator('body', steps);
  return drive(steps, body.name, options?.signal);
}
