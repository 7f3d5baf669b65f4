import { atExit } from '#host/process';
import { summarize } from '../base/errors.js';
import { log } from '../base/log.js';
import { shared } from '../base/shared.js';

/** Holds text, not the error: an error's stack can refer to its Future, which would then never be collected. */
export interface Unobserved {
  readonly summary: string;
}

const pending = new Set<Unobserved>();
let registry: FinalizationRegistry<Unobserved> | undefined;

/** An abort's reason can be any error, so those that have cancelled something are remembered. */
const reasons = shared('abort-reasons', () => new WeakSet<object>());

export function noteCancellation(reason: unknown): void {
  if (typeof reason === 'object' && reason !== null) reasons.add(reason);
}

export function isCancellation(error: unknown): boolean {
  const { code, name } = (error ?? {}) as { code?: unknown; name?: unknown };
  return code === 'ECANCELED' || name === 'AbortError' || reasons.has(error as object);
}

function warn(failure: Unobserved): void {
  if (pending.delete(failure)) log.warn(`a Future failed, and nothing looked at it: ${failure.summary}`);
}

/** Logs `error` when `future` is collected, or at exit, unless `forgetFailure` comes first. */
export function trackFailure(future: object, error: unknown): Unobserved {
  if (!registry) {
    registry = new FinalizationRegistry(warn);
    atExit(() => pending.forEach(warn));
  }
  const failure = { summary: summarize(error) };
  pending.add(failure);
  registry.register(future, failure, failure);
  return failure;
}

export function forgetFailure(failure: Unobserved): void {
  pending.delete(failure);
  registry?.unregister(failure);
}
