import { log } from '@anyevent/core/backend';
import type { Sim } from '../controls.js';
import type { Settings } from '../options.js';
import { savePage } from '../page/save.js';
import { reportFailure } from '../report/failure.js';
import { formatCount } from '../report/format.js';
import { replayCall } from '../report/replay.js';
import { type FailedRun, hasFailed, type Run } from '../run.js';
import { Simulation } from '../simulation.js';
import { findDifference } from './compare.js';
import { type Plan, resolveSeeds, type SeedRange } from './plan.js';
import { Progress } from './progress.js';
import { Shrinker, timeLimitAfter } from './shrink.js';

type Scenario = (sim: Sim) => unknown;

const PASSES_UNFRAGMENTED =
  'This seed passes with `fragment: false`, so some code may expect each TCP write to arrive whole. ' +
  'That option also changes the timing, which may be the real reason.';

/** Runs the seeds of one call of `explore`, and rejects with the first failure. */
export async function search(settings: Settings, plan: Plan, scenario: Scenario): Promise<void> {
  await new Search(resolveSeeds(settings.seed, plan), plan, scenario).run(settings);
}

class Search {
  private readonly range: SeedRange;
  private readonly plan: Plan;
  private readonly scenario: Scenario;
  private readonly progress: Progress;
  /** Every seed tends to produce the same warnings, so each is logged only once. */
  private readonly warnings = new Set<string>();

  constructor(range: SeedRange, plan: Plan, scenario: Scenario) {
    this.range = range;
    this.plan = plan;
    this.scenario = scenario;
    this.progress = new Progress(range);
  }

  async run(settings: Settings): Promise<void> {
    const { first, step, count, budget } = this.range;
    const { signal, onProgress } = this.plan;
    try {
      for (let done = 0; ; done++) {
        if (signal?.aborted && (done < count || done === 0)) throw signal.reason;
        if (done >= count || this.progress.elapsed >= budget) return;
        this.progress.passed(await this.check({ ...settings, seed: first + done * step }));
        onProgress?.(done + 1, count);
      }
    } finally {
      this.progress.finish();
    }
  }

  /** Returns the run of a seed that passes, and otherwise throws. */
  private async check(settings: Settings): Promise<Run> {
    const { twice, signal } = this.plan;
    const first = await new Simulation(settings).run(this.scenario, signal);
    this.logWarnings(first);
    if (first.aborted) throw signal?.reason;
    if (hasFailed(first)) this.progress.failed(settings.seed);
    else if (!twice) return first;

    const second = await this.repeat(settings);
    const difference = second && findDifference(first, second);
    if (second && difference) throw reportDifference(first, second, difference);
    if (hasFailed(first)) throw await this.explain(first);
    if (!second) throw signal?.reason;
    return first;
  }

  private logWarnings({ warnings }: Run): void {
    for (const warning of warnings) {
      if (!this.warnings.has(warning)) log.warn(warning);
      this.warnings.add(warning);
    }
  }

  /** Runs a seed again without logging. Returns undefined if the search is aborted. */
  private async repeat(settings: Settings): Promise<Run | undefined> {
    const { signal } = this.plan;
    if (signal?.aborted) return undefined;
    const run = await new Simulation({ ...settings, quiet: true }).run(this.scenario, signal);
    return run.aborted ? undefined : run;
  }

  private async explain(found: FailedRun): Promise<Error> {
    let runs = 0;
    const smallest = await new Shrinker(found, async (settings, best) => {
      this.progress.shrinking(best);
      const run = await this.repeat(settings);
      if (run) runs++;
      return run;
    }).shrink();
    const remarks = savePage(smallest);
    if (this.plan.signal?.aborted) remarks.push('The search was aborted before it had finished shrinking the faults.');
    else if (await this.passesUnfragmented(found)) remarks.push(PASSES_UNFRAGMENTED);
    const counts = `${formatCount(found.faults.length, 'fault')} to ${smallest.faults.length}`;
    const shrunk =
      smallest.faults.length < found.faults.length ? `Shrunk from ${counts}, in ${formatCount(runs, 'run')}. ` : '';
    return reportFailure(smallest, [...remarks, `${shrunk}To replay it:\n${replayCall(smallest, this.scenario.name)}`]);
  }

  private async passesUnfragmented(found: FailedRun): Promise<boolean> {
    if (!found.settings.fragment || !found.trace.events.some(({ kind }) => kind === 'data')) return false;
    const run = await this.repeat({ ...found.settings, fragment: false, maxTime: timeLimitAfter(found) });
    return run !== undefined && !hasFailed(run);
  }
}

/** Keeps the error of a run that failed, because that error may be a real finding. */
function reportDifference(first: Run, second: Run, difference: string): Error {
  const failed = [first, second].find(hasFailed);
  if (failed) return reportFailure(failed, [difference, ...savePage(failed)]);
  const failure = { error: new Error(difference), machine: undefined, at: first.now, events: 0 };
  return reportFailure({ ...first, failure }, savePage(first));
}
