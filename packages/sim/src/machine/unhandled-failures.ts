import { AnyEventError, type takeCensus } from '@anyevent/core/backend';

export type FailureObserver = NonNullable<Parameters<typeof takeCensus>[1]>;
type FutureFailure = Parameters<FailureObserver['failed']>[0];

/** What went wrong, where, and when. */
export interface RunFailure {
  readonly error: unknown;
  /** Undefined if no one machine is to blame, as in a deadlock. */
  readonly machine: string | undefined;
  readonly at: number;
  /** How many events the trace had by then. */
  readonly events: number;
  /** How it came to light, if it was not thrown. */
  readonly detectedAs?: 'unobserved' | 'logged';
}

interface Entry {
  readonly failure: FutureFailure;
  readonly runFailure: RunFailure;
  readonly isUp: () => boolean;
}

interface Policy {
  /** See `SimOptions`. */
  readonly strict: boolean;
  /** For a run that only repeats another: nothing that happens in it is logged. */
  readonly quiet?: boolean;
}

/** Of node:assert, Chai and Vitest, or of Jest. */
export function isAssertion(error: unknown): boolean {
  const { name, matcherResult } = Object(error) as { name?: unknown; matcherResult?: unknown };
  return name === 'AssertionError' || matcherResult !== undefined;
}

/** What goes wrong in a run without being thrown: failed Futures that nobody looks at, and what is only logged. */
export class UnhandledFailures {
  private readonly policy: Policy;
  private readonly onLogged: (runFailure: RunFailure) => void;
  private entries: Entry[] = [];

  /** `onLogged` gets the warnings and errors of a strict run. */
  constructor(policy: Policy, onLogged: (runFailure: RunFailure) => void) {
    this.policy = policy;
    this.onLogged = onLogged;
  }

  /** For one life of a machine. `locate` adds where and when to an error. */
  observerFor(isUp: () => boolean, locate: (error: unknown) => RunFailure): FailureObserver {
    const { strict, quiet = false } = this.policy;
    return {
      failed: (failure) => {
        this.entries.push({ failure, isUp, runFailure: { ...locate(failure.error), detectedAs: 'unobserved' } });
      },
      logged: (level, toError) => {
        if (!strict || !isUp() || (level !== 'error' && level !== 'warn')) return quiet;
        this.onLogged({ ...locate(toError()), detectedAs: 'logged' });
        return true;
      },
    };
  }

  /** The first failure that nobody has looked at, and that fails the run. Ask while the machines are still up. */
  takeUnobserved(): RunFailure | undefined {
    const entry = this.entries.find(({ failure, isUp }) => {
      if (failure.observed()) return false;
      if (isAssertion(failure.error)) return true;
      return isUp() && (this.policy.strict || !(failure.error instanceof AnyEventError));
    });
    entry?.failure.dismiss();
    return entry?.runFailure;
  }

  /** The rest are left to core, which logs them as on any backend. */
  close(): void {
    if (this.policy.quiet) for (const { failure } of this.entries) failure.dismiss();
    this.entries = [];
  }
}
