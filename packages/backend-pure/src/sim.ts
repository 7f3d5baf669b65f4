/// <reference lib="esnext.disposable" preserve="true" />

// The simulator's layers, from the bottom. Each imports only those below it.
//   time, random, trace   the virtual clock, seeded numbers, and the record of events
//   extension             how sim/node joins each life of a machine
//   network               machines' addresses, and the links that delay, cut up and hold packets
//   kernel                one machine's ports and sockets, and the TCP, UDP and DNS hooks over them
//   process               a kernel and a loop: one life of a machine
//   world                 all machines, which it starts and kills
//   controls, simulation  what a scenario can do, and the run; `report` words their diagrams and failures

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
