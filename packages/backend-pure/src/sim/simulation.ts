import { AnyEventError } from '@anyevent/core/backend';
import { controlsOf, type Sim } from './controls.js';
import type { Settings } from './options.js';
import { describeWaiting, reportFailure } from './report/failure.js';
import { World } from './world.js';

/** Runs a callback after every pending promise job. Taken at import, before a test can install fake timers. */
const afterPromiseJobs: (callback: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** One run: it steps the world's clock until the scenario has a result, or something fails. */
export class Simulation {
  private readonly settings: Settings;
  private readonly world: World;
  private failure: Error | undefined;

  constructor(settings: Settings) {
    this.settings = settings;
    this.world = new World(settings, (error, machine) => this.fail(error, machine.name));
  }

  run<T>(scenario: (sim: Sim) => T | PromiseLike<T>): Promise<T> {
    const { world, settings } = this;
    return new Promise((resolve, reject) => {
      let result: { value: T } | undefined;
      const step = (): void => {
        let working = false;
        if (result || this.failure) world.stop();
        else working = this.advance();
        if (this.failure) reject(this.failure);
        else if (result) resolve(result.value);
        else if (working) void world.clock.realWork.finished.then(() => afterPromiseJobs(step));
        else afterPromiseJobs(step);
      };
      world.runScenario(async () => {
        result = { value: await scenario(controlsOf(world, settings.seed)) };
      });
      afterPromiseJobs(step);
    });
  }

  /** True if the step has started real work. */
  private advance(): boolean {
    const { world, settings } = this;
    const outcome = world.clock.step();
    if (outcome === 'stepped' || outcome === 'working') return outcome === 'working';
    const [code, problem] =
      outcome === 'stuck'
        ? ['EDEADLK', 'the scenario is pending, and nothing is scheduled']
        : ['ETIMEDOUT', `the scenario is still pending after maxTime, ${settings.maxTime} ms`];
    const waiting = world.directory.machines.map((machine) => ({
      machine,
      watchers: world.processOf(machine)?.backend.loop.list() ?? [],
      coroutines: world.processOf(machine)?.census.waiting() ?? [],
    }));
    this.fail(new AnyEventError(code, `${problem}. ${describeWaiting(waiting)}`));
    return false;
  }

  private fail(error: unknown, machine?: string): void {
    const { clock, trace } = this.world;
    this.failure ??= reportFailure(error, { seed: this.settings.seed, now: clock.now, machine, trace: trace.events });
    this.world.stop();
  }
}
