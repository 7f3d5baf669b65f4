/// <reference lib="esnext.disposable" preserve="true" />

import { checkFunction, checkInteger } from '@anyevent/core/backend';
import type { Sim } from './sim/controls.js';
import { resolveOptions, type SimOptions } from './sim/options.js';
import { Simulation } from './sim/simulation.js';

export type { Sim } from './sim/controls.js';
export type { SimOptions } from './sim/options.js';
export type { TraceEvent } from './sim/trace.js';

/**
 * Runs `scenario` as the machine 'main', in virtual time, and stops every machine when it settles. A failure has a
 * `seed` property that replays it.
 */
export function simulate<T>(options: SimOptions, scenario: (sim: Sim) => T | PromiseLike<T>): Promise<T> {
  const settings = resolveOptions(options);
  checkFunction('scenario', scenario);
  return new Simulation(settings).run(scenario);
}

/** Runs `runs` consecutive seeds, from `seed` on. Rejects with the first failure, whose `seed` replays it. */
export function explore(options: SimOptions & { runs: number }, scenario: (sim: Sim) => unknown): Promise<void> {
  const settings = resolveOptions(options, { runs: () => {} });
  const { runs } = options;
  checkInteger('runs', runs, 1);
  checkFunction('scenario', scenario);
  return (async (): Promise<void> => {
    for (let run = 0; run < runs; run++) await new Simulation({ ...settings, seed: settings.seed + run }).run(scenario);
  })();
}
