import { AnyEventError, type takeCensus } from '@anyevent/core/backend';

export type Witness = NonNullable<Parameters<typeof takeCensus>[1]>;
type LoneFailure = Parameters<Witness['failed']>[0];

/** What went wrong, where, and when. */
export interface Incident {
  readonly error: unknown;
  /** Undefined if no one machine is to blame, as in a deadlock. */
  readonly machine: string | undefined;
  readonly at: number;
  /** How many events the trace had by then. */
  readonly events: number;
  /** How it came to light, if it was not thrown. */
  readonly noticed?: 'unobserved' | 'logged';
}

interface Entry {
  readonly failure: LoneFailure;
  readonly incident: Incident;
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
export class Oversights {
  private readonly policy: Policy;
  private readonly onLogged: (incident: Incident) => void;
  private entries: Entry[] = [];

  /** `onLogged` gets the warnings and errors of a strict run. */
  constructor(policy: Policy, onLogged: (incident: Incident) => void) {
    this.policy = policy;
    this.onLogged = onLogged;
  }

  /** For one life of a machine. `place` adds where and when to an error. */
  witness(isUp: () => boolean, place: (error: unknown) => Incident): Witness {
    const { strict, quiet = false } = this.policy;
    return {
      failed: (failure) => {
        this.entries.push({ failure, isUp, incident: { ...place(failure.error), noticed: 'unobserved' } });
      },
      logged: (level, toError) => {
        if (!strict || !isUp() || (level !== 'error' && level !== 'warn')) return quiet;
        this.onLogged({ ...place(toError()), noticed: 'logged' });
        return true;
      },
    };
  }

  /** The first failure that nobody has looked at, and that fails the run. Ask while the machines are still up. */
  takeUnobserved(): Incident | undefined {
    const entry = this.entries.find(({ failure, isUp }) => {
      if (failure.observed()) return false;
      if (isAssertion(failure.error)) return true;
      return isUp() && (this.policy.strict || !(failure.error instanceof AnyEventError));
    });
    entry?.failure.dismiss();
    return entry?.incident;
  }

  /** The rest are left to core, which logs them as on any backend. */
  close(): void {
    if (this.policy.quiet) for (const { failure } of this.entries) failure.dismiss();
    this.entries = [];
  }
}
