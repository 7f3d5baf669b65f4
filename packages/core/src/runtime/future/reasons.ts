// Telling a cancellation from a failure.
import { summarize } from '../base/errors.js';
import { log } from '../base/log.js';
import type { Cancellation } from './source.js';

/** A chain of causes can be a ring. */
const MAX_CAUSES = 100;

/** By its code or name, whoever asked for it. */
export function saysCancelled(error: unknown): boolean {
  const { code, name } = (error ?? {}) as { code?: unknown; name?: unknown };
  return code === 'ECANCELED' || name === 'AbortError';
}

/** What an error of cancelled work is: the cancellation itself, an error that wraps it, or a failure of its own. */
export function classify(error: unknown, { reason }: Cancellation): 'cancellation' | 'wrapper' | 'failure' {
  let link = error;
  for (let depth = 0; depth < MAX_CAUSES; depth++) {
    if (Object.is(link, reason) || saysCancelled(link)) return depth === 0 ? 'cancellation' : 'wrapper';
    link = (link as { cause?: unknown } | null | undefined)?.cause;
    if (link === undefined) break;
  }
  return 'failure';
}

/** Whether the error of cancelled work may give way to the reason. The caller drops it then, so a wrapper is logged. */
export function givesWay(error: unknown, cancellation: Cancellation | undefined): boolean {
  const kind = cancellation ? classify(error, cancellation) : 'failure';
  if (kind === 'wrapper') log.info(`cancelled work ended with: ${summarize(error)}`);
  return kind !== 'failure';
}

/** What a Future fails with when its work has failed with `error`. */
export function failureOf(error: unknown, cancellation: Cancellation | undefined): unknown {
  return cancellation && givesWay(error, cancellation) ? cancellation.reason : error;
}
