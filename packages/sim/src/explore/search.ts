import { environment } from '#host/system';
import type { Sim } from '../controls.js';
import type { Settings } from '../options.js';
import { savePage } from '../page/save.js';
import { reportFailure } from '../report/failure.js';
import { formatCount } from '../report/format.js';
import { replayCall } from '../report/replay.js';
import { type FailedRun, hasFailed, type Run } from '../run.js';
import { Simulation } from '../simulation.js';
import { findDifference } from './compare.js';
import { Progress } from './progress.js';
import { shrink } from './shrink.js';

/** What `explore` takes besides the options of each run. */
export interface Plan {
  /** How many consecutive seeds. */
  runs: number;
  /** Runs every seed twice, and fails if the two runs differ. */
  twice?: boolean | undefined;
  /** Called after each seed that passes. */
  onProgress?: ((done: number, runs: number) => void) | undefined;
}

function seedFromEnvironment(): number | undefined {
  const text = environment('ANYEVENT_SEED')?.trim();
  if (!text) return undefined;
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new RangeError(`ANYEVENT_SEED must be an integer, not ${JSON.stringify(text)}`);
}

/** One call of `explore`. */
export class Search {
  private readonly scenario: (sim: Sim) => unknown;
  private readonly progress = new Progress();

  constructor(scenario: (sim: Sim) => unknown) {
    this.scenario = scenario;
  }

  async run(settings: Settings, plan: Plan): Promise<void> {
    const { twice = false, onProgress } = plan;
    const only = seedFromEnvironment();
    const runs = only === undefined ? plan.runs : 1;
    try {
      for (let done = 1; done <= runs; done++) {
        await this.check({ ...settings, seed: only ?? settings.seed + (done - 1) }, twice);
        onProgress?.(done, runs);
        this.progress.update((seconds) => {
          const left = Math.ceil((seconds / done) * (runs - done));
          return `${done} of ${runs} seeds passed, about ${left} s to go`;
        });
      }
    } finally {
      this.progress.clear();
    }
  }

  private async check(settings: Settings, twice: boolean): Promise<void> {
    const first = await new Simulation(settings).run(this.scenario);
    if (!twice && !hasFailed(first)) return;
    const second = await this.repeat(settings);
    const difference = findDifference(first, second);
    if (difference !== undefined) throw reportDifference(first, second, difference);
    if (hasFailed(first)) throw await this.explain(first);
  }

  private repeat(settings: Settings): Promise<Run> {
    return new Simulation({ ...settings, quiet: true }).run(this.scenario);
  }

  private async explain(found: FailedRun): Promise<Error> {
    let runs = 0;
    const least = await shrink(found, (settings, { faults }) => {
      runs++;
      this.progress.update(() => `seed ${settings.seed} fails; shrinking, ${formatCount(faults.length, 'fault')} left`);
      return this.repeat(settings);
    });
    const counts = `${formatCount(found.faults.length, 'fault')} to ${least.faults.length}`;
    const shrunk =
      least.faults.length < found.faults.length ? `Shrunk from ${counts}, in ${formatCount(runs, 'run')}. ` : '';
    return reportFailure(least, [
      ...savePage(least),
      `${shrunk}To replay it:\n${replayCall(least, this.scenario.name)}`,
    ]);
  }
}

/** Keeps the error of a run that failed, as that may well be a real finding. */
function reportDifference(first: Run, second: Run, difference: string): Error {
  const failed = [first, second].find(hasFailed);
  if (failed) return reportFailure(failed, [difference, ...savePage(failed)]);
  const failure = { error: new Error(difference), machine: undefined, at: first.now, events: 0 };
  return reportFailure({ ...first, failure }, savePage(first));
}
