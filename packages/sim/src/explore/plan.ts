import { checkBoolean, checkFunction, checkInteger, checkNonNegative } from '@anyevent/core/backend';
import { environment } from '#host/system';
import type { OptionChecks } from '../options.js';
import { parseShard, WHOLE_SEARCH } from './shard.js';

/** The options that `explore` takes besides those of each run. */
export interface Plan {
  /** The number of consecutive seeds to run. It may be Infinity if there is a `budget` or a `signal`. */
  runs: number;
  /** Whether to run every seed twice, and fail if the two runs differ. */
  twice?: boolean | undefined;
  /** Called after each seed that passes. */
  onProgress?: ((done: number, runs: number) => void) | undefined;
  /** The real milliseconds after which no new seed starts. */
  budget?: number | undefined;
  /** Stops the search, even during a run. `explore` rejects with the signal's reason, or with a failure that it found. */
  signal?: AbortSignal | undefined;
}

/** The seeds that one call of `explore` runs, after the environment variables have been applied. */
export interface SeedRange {
  readonly first: number;
  readonly step: number;
  readonly count: number;
  readonly budget: number;
}

export const PLAN_CHECKS: OptionChecks = {
  runs: () => {},
  twice: checkBoolean,
  onProgress: checkFunction,
  budget: checkNonNegative,
  signal(name, value): void {
    const { aborted, addEventListener } = Object(value) as Partial<AbortSignal>;
    if (typeof aborted !== 'boolean' || !addEventListener) throw new TypeError(`${name} must be an AbortSignal`);
  },
};

export function checkRuns({ runs, budget, signal }: Plan): void {
  if (runs !== Infinity) checkInteger('runs', runs, 1);
  else if (budget === undefined && !signal && !variable('ANYEVENT_BUDGET')) throw endlessSearch('runs');
}

export function resolveSeeds(seed: number, plan: Plan): SeedRange {
  const only = numberVariable('ANYEVENT_SEED', /^-?\d+$/, 'an integer');
  if (only !== undefined) return { first: only, step: 1, count: 1, budget: Infinity };

  const runs = numberVariable('ANYEVENT_RUNS', /^(0*[1-9]\d*|Infinity)$/, 'a positive integer') ?? plan.runs;
  const budget = numberVariable('ANYEVENT_BUDGET', /^\d+(\.\d+)?$/, 'a number of milliseconds') ?? plan.budget;
  if (runs === Infinity && budget === undefined && !plan.signal) throw endlessSearch('ANYEVENT_RUNS');
  const shard = variable('ANYEVENT_SHARD');
  const { index, count: step } = shard ? parseShard('ANYEVENT_SHARD', shard) : WHOLE_SEARCH;
  const count = Math.floor((runs - index) / step) + 1;
  return { first: seed + (index - 1), step, count, budget: budget ?? Infinity };
}

function endlessSearch(name: string): RangeError {
  return new RangeError(`${name} must be a positive integer: Infinity needs a budget or a signal to end the search`);
}

function variable(name: string): string | undefined {
  return environment(name)?.trim();
}

function numberVariable(name: string, syntax: RegExp, expected: string): number | undefined {
  const text = variable(name);
  if (!text) return undefined;
  if (syntax.test(text) && (text === 'Infinity' || Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER))
    return Number(text);
  throw new RangeError(`${name} must be ${expected}, not ${JSON.stringify(text)}`);
}
