import { environment } from '#host/process';
import { shared } from './shared.js';

export const settings = shared('settings', () => ({
  strict: !['', '0', 'false'].includes(environment('ANYEVENT_STRICT') ?? ''),
}));

/** Turns strict mode on or off. Strict mode rejects unknown option names, and records where each watcher was made. */
export function setStrict(on: boolean): void {
  if (typeof on !== 'boolean') throw new TypeError(`on must be a boolean, not ${typeof on}`);
  settings.strict = on;
}

/** Returns whether strict mode is on, so that a library can reject unknown option names when core does. */
export function isStrict(): boolean {
  return settings.strict;
}

/** The stack that strict mode records. */
export function callSite(): string | undefined {
  // Core's own frames would use up most of the default of ten.
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const { stack } = new Error('made');
  Error.stackTraceLimit = limit;
  return stack;
}
