/**
 * The deterministic simulator. It runs a scenario on simulated machines, in virtual time, with faults drawn from a
 * seed. See docs/simulation/testing.md.
 * @module
 */

/// <reference lib="esnext.disposable" preserve="true" />

import { checkFunction, log } from '@anyevent/core/backend';
import type { Sim } from './controls.js';
import { checkRuns, PLAN_CHECKS, type Plan } from './explore/plan.js';
import { search } from './explore/search.js';
import { resolveOptions, type SimOptions } from './options.js';
import { savePage } from './page/save.js';
import { reportFailure } from './report/failure.js';
import { hasFailed } from './run.js';
import { Simulation } from './simulation.js';

export type { Sim } from './controls.js';
export type { SimDisk } from './disk/volumes.js';
export type { Fault } from './faults/fault.js';
export type { SimOptions } from './options.js';
export type { TraceEvent } from './trace/trace.js';
export type { SimProgram } from './workloads/program.js';
export type { SpawnOptions } from './workloads/spawn-options.js';

/**
 * Runs `scenario` as the machine 'main', in virtual time, and stops every machine when it settles. A failure has the
 * properties `seed` and `faults`, which replay it.
 */
export function simulate<T>(options: SimOptions, scenario: (sim: Sim) => T | PromiseLike<T>): Promise<T> {
  const settings = resolveOptions(options);
  checkFunction('scenario', scenario);
  return new Simulation(settings).run(scenario).then((run) => {
    for (const warning of run.warnings) log.warn(warning);
    if (hasFailed(run)) throw reportFailure(run, savePage(run));
    return run.value as T;
  });
}

/**
 * Runs `runs` consecutive seeds, from `seed` on. It replays the first failure, shrinks its faults, and rejects with an
 * error whose `seed` and `faults` replay it.
 */
export function explore(options: SimOptions & Plan, scenario: (sim: Sim) => unknown): Promise<void> {
  const settings = resolveOptions(options, 'explore', PLAN_CHECKS);
  checkRuns(options);
  checkFunction('scenario', scenario);
  return search(settings, options, scenario);
}
