/// <reference lib="esnext.disposable" preserve="true" />

// The simulator's layers, from the bottom. Each imports only those below it.
//   time, random, trace   the virtual clock, seeded numbers, and the record of events
//   extension             how sim/node joins each life of a machine
//   network               machines' addresses, and the links that delay, cut up and hold packets
//   kernel                one machine's ports and sockets, and the TCP, UDP and DNS hooks over them
//   process, oversights   a kernel and a loop: one life of a machine; and what fails there without being thrown
//   world                 all machines, which it starts, pauses and kills
//   faults                faults as data, which it draws and plays
//   run, report, page     what is known of a run; its diagram and error message; and its HTML page
//   controls, simulation  what a scenario can do, and the run
//   explore               many runs: it compares them, and shrinks a failure

import { checkBoolean, checkFunction, checkInteger } from '@anyevent/core/backend';
import type { Sim } from './controls.js';
import { type Plan, Search } from './explore/search.js';
import { resolveOptions, type SimOptions } from './options.js';
import { savePage } from './page/save.js';
import { reportFailure } from './report/failure.js';
import { hasFailed } from './run.js';
import { Simulation } from './simulation.js';

export type { Sim } from './controls.js';
export type { Fault } from './faults/fault.js';
export type { SimOptions } from './options.js';
export type { TraceEvent } from './trace/trace.js';

/**
 * Runs `scenario` as the machine 'main', in virtual time, and stops every machine when it settles. A failure has the
 * properties `seed` and `faults`, which replay it.
 */
export function simulate<T>(options: SimOptions, scenario: (sim: Sim) => T | PromiseLike<T>): Promise<T> {
  const settings = resolveOptions(options);
  checkFunction('scenario', scenario);
  return new Simulation(settings).run(scenario).then((run) => {
    if (hasFailed(run)) throw reportFailure(run, savePage(run));
    return run.value as T;
  });
}

/**
 * Runs `runs` consecutive seeds, from `seed` on. It replays the first failure, shrinks its faults, and rejects with an
 * error whose `seed` and `faults` replay it.
 */
export function explore(options: SimOptions & Plan, scenario: (sim: Sim) => unknown): Promise<void> {
  const settings = resolveOptions(options, { runs: () => {}, twice: checkBoolean, onProgress: checkFunction });
  checkInteger('runs', options.runs, 1);
  checkFunction('scenario', scenario);
  return new Search(scenario).run(settings, options);
}
