import { AnyEventError, type takeCensus } from '@anyevent/core/backend';

export type FailureObserver = NonNullable<Parameters<typeof takeCensus>[1]>;
type FutureFailure = Parameters<FailureObserver['failed']>[0];

/** An error that fails a run, with its place and time. */
export interface RunFailure {
  readonly error: unknown;
  /** The machine is undefined if no single machine caused the failure, as in a deadlock. */
  readonly machine: string | undefined;
  readonly at: number;
  /** The number of events that had been recorded by then. */
  readonly events: number;
  /** How the failure was detected, unless the scenario itself threw it. */
  readonly detectedAs?: 'uncaught' | 'unobserved' | 'logged';
  /** The startup code that had not finished by then, such as 'main function of api'. */
  readonly pending?: readonly string[];
}

interface Entry {
  readonly failure: FutureFailure;
  readonly runFailure: RunFailure;
  /** Whether the end of the process has discarded the failure. */
  readonly isDiscarded: () => boolean;
}

/** A process is 'exited' if it ended with an exit code, and 'killed' if a crash or a signal ended it. */
export type ProcessState = 'running' | 'exited' | 'killed';

interface Policy {
  /** See `SimOptions`. */
  readonly strict: boolean;
  /** Suppresses logging, for a run that only repeats another. */
  readonly quiet?: boolean;
}

/** Returns whether the error is an assertion failure from node:assert, Chai, Vitest or Jest. */
export function isAssertion(error: unknown): boolean {
  const { name, matcherResult } = Object(error) as { name?: unknown; matcherResult?: unknown };
  return name === 'AssertionError' || matcherResult !== undefined;
}

/** Collects the failures that are not thrown: failed Futures that nothing observes, and errors that are only logged. */
export class UnhandledFailures {
  private readonly policy: Policy;
  private readonly onLogged: (runFailure: RunFailure) => void;
  private entries: Entry[] = [];

  /** `onLogged` gets the warnings and errors of a strict run. */
  constructor(policy: Policy, onLogged: (runFailure: RunFailure) => void) {
    this.policy = policy;
    this.onLogged = onLogged;
  }

  /** Returns the observer for one process. `locate` adds the place and time to an error. */
  observerFor(state: () => ProcessState, locate: (error: unknown) => RunFailure): FailureObserver {
    const { strict, quiet = false } = this.policy;
    return {
      failed: (failure) => {
        // Code that runs after an exit has no effect. A coroutine that calls `process.exit`, for one, fails then.
        const wasRunning = state() === 'running';
        const isDiscarded = (): boolean => !wasRunning || state() === 'killed';
        const runFailure: RunFailure = { ...locate(failure.error), detectedAs: 'unobserved' };
        this.entries.push({ failure, isDiscarded, runFailure });
      },
      logged: (level, toError) => {
        if (!strict || state() !== 'running' || (level !== 'error' && level !== 'warn')) return quiet;
        this.onLogged({ ...locate(toError()), detectedAs: 'logged' });
        return true;
      },
    };
  }

  /** Returns the first unobserved failure that fails the run. The machines must still be up. */
  takeUnobserved(): RunFailure | undefined {
    const entry = this.entries.find(({ failure, isDiscarded }) => {
      if (failure.observed()) return false;
      if (isAssertion(failure.error)) return true;
      return !isDiscarded() && (this.policy.strict || !(failure.error instanceof AnyEventError));
    });
    entry?.failure.dismiss();
    return entry?.runFailure;
  }

  /** Leaves the remaining failures to core, which logs them as on any backend. */
  close(): void {
    if (this.policy.quiet) for (const { failure } of this.entries) failure.dismiss();
    this.entries = [];
  }
}
