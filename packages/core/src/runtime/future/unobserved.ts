import { atExit } from '#host/process';
import { withStack } from '../base/errors.js';
import { writeLog } from '../base/log.js';
import { shared } from '../base/shared.js';
import { currentWitness } from './census.js';
import { classify, looksCancelled } from './reasons.js';
import type { Cancellation } from './source.js';

/**
 * An unobserved failure. It holds text, because an error's stack can refer to its Future and prevent its collection.
 */
export interface Unobserved {
  readonly level: 'warn' | 'info';
  readonly text: string;
  observed: boolean;
}

const pending = new Set<Unobserved>();
let registry: FinalizationRegistry<Unobserved> | undefined;

/** A reason can be any error, so the errors that have cancelled something are remembered, however far they spread. */
const reasons = shared('abort-reasons', () => new WeakSet<object>());

export function markAsCancellation(reason: unknown): void {
  if (typeof reason === 'object' && reason !== null) reasons.add(reason);
}

/** Errors that have failed work which nobody cancelled. */
const failures = shared('failures', () => new WeakSet<object>());

export function noteFailure(error: unknown): void {
  if (typeof error === 'object' && error !== null) failures.add(error);
}

/** A real failure that is passed to `cancel`, to stop related work, still deserves a warning where it happened. */
export function noteCancelReason(reason: unknown): void {
  if (!failures.has(reason as object)) markAsCancellation(reason);
}

/** Makes `reason` an ordinary failure again. A timeout does this, because no caller asked for its error. */
export function forgetReason(reason: object): void {
  reasons.delete(reason);
}

function report(failure: Unobserved): void {
  if (pending.delete(failure)) writeLog(failure.level, `a Future failed, and nothing looked at it: ${failure.text}`);
}

/** Logs `error` when `future` is collected, or at exit, unless `forgetFailure` comes first or it is a cancellation. */
export function trackFailure(future: object, error: unknown, cancellation?: Cancellation): Unobserved | undefined {
  const kind = cancellation ? classify(error, cancellation) : 'failure';
  if (kind === 'cancellation' || looksCancelled(error) || reasons.has(error as object)) return undefined;
  if (!registry) {
    registry = new FinalizationRegistry(report);
    atExit(() => pending.forEach(report));
  }
  const failure: Unobserved = { level: kind === 'wrapper' ? 'info' : 'warn', text: withStack(error), observed: false };
  pending.add(failure);
  registry.register(future, failure, failure);
  if (kind === 'failure') {
    currentWitness()?.failed({ error, observed: () => failure.observed, dismiss: () => forgetFailure(failure) });
  }
  return failure;
}

export function forgetFailure(failure: Unobserved): void {
  failure.observed = true;
  pending.delete(failure);
  registry?.unregister(failure);
}
