// Tells a cancellation from a failure.
import { summarize } from '../base/errors.js';
import { log } from '../base/log.js';
import type { Cancellation } from './source.js';

/** A chain of causes can be circular. */
const MAX_CAUSES = 100;

/** Whether the error's code or name marks it as a cancellation, whoever requested that. */
export function looksCancelled(error: unknown): boolean {
  const { code, name } = (error ?? {}) as { code?: unknown; name?: unknown };
  return code === 'ECANCELED' || name === 'AbortError';
}

/**
 * Classifies an error of cancelled work as the cancellation itself, an error that wraps it, or an unrelated failure.
 */
export function classify(error: unknown, { reason }: Cancellation): 'cancellation' | 'wrapper' | 'failure' {
  let link = error;
  for (let depth = 0; depth < MAX_CAUSES; depth++) {
    if (Object.is(link, reason) || looksCancelled(link)) return depth === 0 ? 'cancellation' : 'wrapper';
    link = (link as { cause?: unknown } | null | undefined)?.cause;
    if (link === undefined) break;
  }
  return 'failure';
}

/**
 * Whether the cancellation's reason may replace this error. The caller then drops the error, so a wrapper is logged
 * here.
 */
export function yieldsToReason(error: unknown, cancellation: Cancellation | undefined): boolean {
  const kind = cancellation ? classify(error, cancellation) : 'failure';
  if (kind === 'wrapper') log.info(`cancelled work ended with: ${summarize(error)}`);
  return kind !== 'failure';
}

/** What a Future fails with when its work has failed with `error`. */
export function failureOf(error: unknown, cancellation: Cancellation | undefined): unknown {
  return cancellation && yieldsToReason(error, cancellation) ? cancellation.reason : error;
}
