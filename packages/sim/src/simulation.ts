import { AnyEventError } from '@anyevent/core/backend';
import { controlsOf, type Sim } from './controls.js';
import { Injector } from './faults/injector.js';
import type { RunFailure } from './machine/unhandled-failures.js';
import type { Settings } from './options.js';
import { describeWaiting } from './report/waiting.js';
import type { Run } from './run.js';
import { World } from './world.js';

/** Runs a callback after every pending promise job. It is saved at import, before a test can install fake timers. */
const afterPromiseJobs: (callback: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

/** One run, which steps the clock until the scenario has a result or something fails. */
export class Simulation {
  private readonly settings: Settings;
  private readonly world: World;
  private readonly injector: Injector;
  private failure: RunFailure | undefined;
  private readonly warnings = new Set<string>();
  private expired = false;
  private aborted = false;

  constructor(settings: Settings) {
    this.settings = settings;
    this.world = new World(settings, (failure) => this.fail(failure));
    this.injector = new Injector(this.world, settings.seed, settings.faults);
  }

  /** The promise never rejects. Unless the run has failed or was aborted, its `value` is the scenario's result. */
  run<T>(scenario: (sim: Sim) => T | PromiseLike<T>, signal?: AbortSignal): Promise<Run & { value: T | undefined }> {
    const { world, injector } = this;
    return new Promise((resolve) => {
      let result: { value: T } | undefined;
      // A step checks the signal, but no step runs while real work is pending.
      const stopRealWork = (): void => world.clock.realWork.stop();
      signal?.addEventListener('abort', stopRealWork);
      const step = (): void => {
        let working = false;
        if (result) this.failure ??= world.unhandledFailures.takeUnobserved();
        else if (!this.failure && signal?.aborted) this.aborted = true;
        else if (!this.failure) working = this.advance();
        if (result || this.failure || this.aborted) {
          signal?.removeEventListener('abort', stopRealWork);
          world.stop();
          world.unhandledFailures.close();
          resolve({ ...this.record(), value: result?.value });
        } else if (working) void world.clock.realWork.finished.then(() => afterPromiseJobs(step));
        else afterPromiseJobs(step);
      };
      world.runScenario(async () => {
        result = { value: await scenario(controlsOf(world, injector, this.warnings, () => this.record())) };
      });
      afterPromiseJobs(step);
    });
  }

  private record(): Run {
    const { settings, failure, expired, aborted, warnings } = this;
    const { directory, trace, clock } = this.world;
    const { begun: faults, chaosPeriods } = this.injector;
    return {
      settings,
      machines: directory.machines,
      trace,
      faults,
      chaosPeriods,
      now: clock.now,
      expired,
      aborted,
      warnings,
      failure,
    };
  }

  /** Makes one step, and returns whether that step started real work. */
  private advance(): boolean {
    const { world, settings } = this;
    if (world.settle()) return false;
    const outcome = world.clock.step();
    if (outcome === 'stepped' || outcome === 'working') return outcome === 'working';
    this.expired = outcome === 'expired';
    const [code, problem] = this.expired
      ? ['ETIMEDOUT', `the scenario is still pending after maxTime, ${settings.maxTime} ms`]
      : ['EDEADLK', 'the scenario is pending, and nothing is scheduled'];
    const message = `${problem}. ${describeWaiting(world)}`;
    // A scenario that hangs is most likely waiting for the work that failed.
    const cause = world.unhandledFailures.takeUnobserved();
    this.fail(cause ?? world.failureAt(new AnyEventError(code, message)));
    return false;
  }

  private fail(failure: RunFailure): void {
    this.failure ??= failure;
    // Core logs in the middle of its own work, so after a logged failure the machines stop only at the end of the step.
    if (failure.detectedAs !== 'logged') this.world.stop();
  }
}
