import type { Backend, Capability } from '@anyevent/core';
import { checks } from './checks/index.js';
import { type Check, missingCapabilities } from './harness/check.js';

export type Outcome = { name: string } & (
  | { result: 'passed' }
  | { result: 'skipped'; lacks: Capability[] }
  | { result: 'failed'; error: unknown }
);

export async function tryCheck(check: Check, create: () => Backend): Promise<Outcome> {
  const { name } = check;
  try {
    const backend = create();
    const lacks = missingCapabilities(backend, check.needs);
    if (lacks.length > 0) return { name, result: 'skipped', lacks };
    await check.run(backend);
    return { name, result: 'passed' };
  } catch (error) {
    return { name, result: 'failed', error };
  }
}

/** Runs all checks in order, each on a new backend from `create`, and skips those that need a missing capability. */
export async function runConformance(create: () => Backend): Promise<{
  /** The names of the checks that passed. */
  passed: string[];
  /** The names of the checks that need a capability which the backend lacks. */
  skipped: string[];
  /** The checks that failed. */
  failed: {
    /** The name of the check. */
    name: string;
    /** What the check threw. */
    error: unknown;
  }[];
}> {
  if (typeof create !== 'function') throw new TypeError('create must be a function that makes a backend');
  const report: Awaited<ReturnType<typeof runConformance>> = { passed: [], skipped: [], failed: [] };
  for (const check of checks) {
    const outcome = await tryCheck(check, create);
    if (outcome.result === 'failed') report.failed.push({ name: outcome.name, error: outcome.error });
    else report[outcome.result].push(outcome.name);
  }
  return report;
}
