import type { Storm } from './faults/draw.js';
import type { Fault } from './faults/fault.js';
import type { Incident } from './machine/oversights.js';
import type { Settings } from './options.js';
import type { Trace } from './trace/trace.js';

/** What is known of a run, so far or in the end. Reports are made of it, and `explore` compares one with another. */
export interface Run {
  readonly settings: Settings;
  readonly machines: readonly { readonly name: string; readonly ip: string }[];
  readonly trace: Trace;
  /** Those that have begun. */
  readonly faults: readonly Fault[];
  readonly storms: readonly Storm[];
  readonly now: number;
  /** Whether it was stopped at `maxTime`. */
  readonly expired: boolean;
  readonly failure: Incident | undefined;
}

export interface FailedRun extends Run {
  readonly failure: Incident;
}

export function hasFailed(run: Run): run is FailedRun {
  return run.failure !== undefined;
}
