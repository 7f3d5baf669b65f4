import type { ChaosPeriod } from './faults/draw.js';
import type { Fault } from './faults/fault.js';
import type { RunFailure } from './machine/unhandled-failures.js';
import type { Settings } from './options.js';
import type { Trace } from './trace/trace.js';

/** The record of a run, during it or at its end. Reports are made from it, and `explore` compares two of them. */
export interface Run {
  readonly settings: Settings;
  readonly machines: readonly { readonly name: string; readonly ip: string }[];
  readonly trace: Trace;
  /** The faults that have begun. */
  readonly faults: readonly Fault[];
  readonly chaosPeriods: readonly ChaosPeriod[];
  readonly now: number;
  /** Whether the run was stopped at `maxTime`. */
  readonly expired: boolean;
  /** Whether a signal stopped the run before it had a result or a failure. */
  readonly aborted: boolean;
  /** The warnings about unknown options. They are logged after the run, because in a strict run they would fail it. */
  readonly warnings: ReadonlySet<string>;
  readonly failure: RunFailure | undefined;
}

export interface FailedRun extends Run {
  readonly failure: RunFailure;
}

export function hasFailed(run: Run): run is FailedRun {
  return run.failure !== undefined;
}
