import { checkArray } from '../base/arguments.js';
import { summarize, withStack } from '../base/errors.js';
import { log } from '../base/log.js';
import { cancellationOf, keepsWaiting } from './cancellation.js';
import { checkFuture, type Future, FutureImpl, settledResult } from './future.js';
import type { Waiter } from './notify.js';
import { noteNeed } from './promised.js';
import { yieldsToReason } from './reasons.js';
import type { Cancellation, Pending, Source } from './source.js';

type Settled = PromiseSettledResult<unknown>;

/** The differences between `all`, `race` and `allSettled`. */
interface Rule {
  readonly name: string;
  /** The first value is the result. */
  readonly takesFirstValue: boolean;
  /** The first failure is the result. */
  readonly takesFirstFailure: boolean;
}

/** Waits for several Futures. When it settles, the remaining inputs keep running. Cancelling it cancels them all. */
class Combination<T> implements Source {
  readonly result = new FutureImpl<T>(this);
  private readonly rule: Rule;
  private readonly inputs: readonly FutureImpl<unknown>[];
  /** The waiter of each input that is still being waited for. */
  private readonly waiters: (Waiter | undefined)[] = [];
  /** The result of each input that settled before any cancellation. */
  private readonly results: (Settled | undefined)[] = [];
  /** The inputs that have ended since the cancellation, in order. */
  private readonly late = new Set<number>();
  private missing: number;

  constructor(rule: Rule, inputs: readonly Future<unknown>[]) {
    this.rule = rule;
    this.inputs = [...inputs] as FutureImpl<unknown>[];
    this.missing = inputs.length;
    if (inputs.length === 0) this.result.resolve([] as T);
    for (const [index, input] of this.inputs.entries()) {
      if (this.result.ready) break;
      const waiter = { result: this.result, run: () => this.take(index) };
      this.waiters[index] = waiter;
      if (input.ready) waiter.run();
      else input.addWaiter(waiter);
    }
  }

  get needsOnlyOne(): boolean {
    return this.rule.takesFirstValue && !this.result.cancellation;
  }

  *parts(): Iterable<Pending> {
    for (const [index, input] of this.inputs.entries()) if (this.waiters[index]) yield input;
  }

  describeWork(): string {
    return `${this.rule.name}() of ${this.inputs.length}`;
  }

  *cancel(): Iterable<Pending> {
    // From now on even a race waits for every input.
    noteNeed(this.result);
    for (const [index, input] of this.inputs.entries()) {
      const waiter = this.waiters[index];
      if (!waiter) continue;
      if (keepsWaiting(waiter, input)) yield input;
      else this.take(index);
    }
  }

  /** The input has ended, or is no longer waited for. */
  private take(index: number): void {
    const { result, rule } = this;
    if (result.ready) return;
    this.waiters[index] = undefined;
    this.missing--;
    if (result.cancellation) {
      this.late.add(index);
      if (this.missing === 0) this.endCancelled(result.cancellation);
      return;
    }
    const settled = settledResult(this.inputs[index] as FutureImpl<unknown>);
    this.results[index] = settled;
    if (settled.status === 'fulfilled' ? rule.takesFirstValue : rule.takesFirstFailure) this.endEarly(settled);
    else if (this.missing === 0) this.deliver();
  }

  private deliver(): void {
    const results = this.results as PromiseFulfilledResult<unknown>[];
    this.result.resolve((this.rule.takesFirstFailure ? results.map(({ value }) => value) : results) as T);
  }

  private endEarly(settled: Settled): void {
    for (const [index, loser] of this.inputs.entries()) {
      loser.observe();
      // A long-lived input, such as a shutdown condvar, would otherwise collect a waiter from every race.
      const waiter = this.waiters[index];
      if (waiter) loser.removeWaiter(waiter);
    }
    if (settled.status === 'fulfilled') this.result.resolve(settled.value as T);
    else this.result.reject(settled.reason);
  }

  /** Only `allSettled` keeps failures as results. Its caller expected some, so they are no cause for a warning. */
  private logDropped(): void {
    for (const [index, settled] of this.results.entries()) {
      if (settled?.status !== 'rejected' || this.late.has(index)) continue;
      log.info(`a cancelled ${this.rule.name}() dropped this result: ${summarize(settled.reason)}`);
    }
  }

  /** Prefers a value that arrived despite the cancellation, then a real failure, and then the reason. */
  private endCancelled(cancellation: Cancellation): void {
    const { result, results, inputs } = this;
    const values: unknown[] = [];
    const failures = new Set<unknown>();
    for (const index of this.late) {
      const input = inputs[index] as FutureImpl<unknown>;
      const settled = input.ready ? settledResult(input) : undefined;
      results[index] = settled;
      if (settled?.status === 'fulfilled') values.push(settled.value);
      else if (settled && !yieldsToReason(settled.reason, cancellationOf(input, cancellation)))
        failures.add(settled.reason);
    }
    const errors = [...failures];
    if (values.length < this.late.size) this.logDropped();
    if (this.rule.takesFirstValue && values.length > 0) result.resolve(values[0] as T);
    else if (values.length === this.late.size) this.deliver();
    else result.reject(errors.length > 0 ? errors.shift() : cancellation.reason);
    for (const error of errors) log.warn(`an input of a cancelled ${this.rule.name}() failed: ${withStack(error)}`);
  }
}

const ALL: Rule = { name: 'all', takesFirstValue: false, takesFirstFailure: true };
const RACE: Rule = { name: 'race', takesFirstValue: true, takesFirstFailure: true };
const ALL_SETTLED: Rule = { name: 'allSettled', takesFirstValue: false, takesFirstFailure: false };

function combine<T>(rule: Rule, futures: readonly Future<unknown>[]): Future<T> {
  checkArray('futures', futures, checkFuture);
  if (rule === RACE && futures.length === 0)
    throw new RangeError('futures must not be empty: such a race would never end');
  return new Combination<T>(rule, futures).result;
}

/** Waits for all the Futures, and resolves to their values in order. It fails as soon as one of them does. */
// biome-ignore lint/suspicious/noExplicitAny: Future is invariant, so only `any` admits every Future
export function all<const T extends readonly Future<any>[]>(
  futures: T,
): Future<{ -readonly [K in keyof T]: T[K] extends Future<infer V> ? V : never }> {
  return combine(ALL, futures);
}

/** Settles as the first of the Futures does, with a value or a failure. */
// biome-ignore lint/suspicious/noExplicitAny: as for `all`
export function race<const T extends readonly Future<any>[]>(
  futures: T,
): Future<{ [K in keyof T]: T[K] extends Future<infer V> ? V : never }[number]> {
  return combine(RACE, futures);
}

/** Waits for all the Futures, and resolves to their results in order, failures included. */
// biome-ignore lint/suspicious/noExplicitAny: as for `all`
export function allSettled<const T extends readonly Future<any>[]>(
  futures: T,
): Future<{ -readonly [K in keyof T]: PromiseSettledResult<T[K] extends Future<infer V> ? V : never> }> {
  return combine(ALL_SETTLED, futures);
}
