import { isWithin } from '../faults/draw.js';
import type { Fault } from '../faults/fault.js';
import type { Settings } from '../options.js';
import { type FailedRun, hasFailed, type Run } from '../run.js';
import { fingerprint } from './compare.js';

/** With the replay and the run without fragmentation, a search repeats a seed at most 300 times. */
const MAX_RUNS = 298;
const RUNS_FOR_ROUNDING = 4;
/** The number of final faults that are each tried alone. */
const LAST_FAULTS_TRIED = 4;
/** The integers from 0 to 100, in an order in which every prefix covers the range evenly. */
const SHIFTS = Array.from({ length: 101 }, (_, index) => (index * 39) % 101);
const MINUTE = 60_000;

/** A scenario expects no faults outside its calls of `chaos`, so a fault there would prove nothing. */
function isAllowed(faults: readonly Fault[], { chaosPeriods }: Run): boolean {
  return faults.every((fault) => chaosPeriods.some((period) => isWithin(fault, period)));
}

/** Returns `maxTime` for a variation of `run`. A variation may hang, and a virtual day of retries is a long real wait. */
export function timeLimitAfter({ settings, now, chaosPeriods }: Run): number {
  const end = chaosPeriods.reduce((latest, { start, duration }) => Math.max(latest, start + duration), 0);
  return Math.min(settings.maxTime, Math.max(4 * now, end) + MINUTE);
}

/** Looks for fewer and shorter faults that give the same failure on the same seed. */
export class Shrinker {
  private best: FailedRun;
  /** Runs a candidate. Returns undefined if the search is aborted. */
  private readonly play: (settings: Settings, best: FailedRun) => Promise<Run | undefined>;
  private readonly wanted: string;
  private readonly tried = new Set<string>();
  /** The run count at which the current stage stops, which leaves runs for the later stages. */
  private limit = 0;
  private aborted = false;

  constructor(found: FailedRun, play: Shrinker['play']) {
    this.best = found;
    this.play = play;
    this.wanted = fingerprint(found.failure);
  }

  /** Returns the run with the fewest and shortest faults that fails as the first one did. */
  async shrink(): Promise<FailedRun> {
    this.limit = 100;
    if (this.count === 0 || (await this.attempt([]))) return this.best;
    await this.drop();
    // Removing a fault shifts the network's later choices, so the fault that matters often misses its moment.
    this.limit = 230;
    await this.isolate(1);
    this.limit = 265;
    await this.isolate(2);
    this.limit = 280;
    await this.drop();
    this.limit = MAX_RUNS - RUNS_FOR_ROUNDING;
    await this.shorten();
    await this.drop();
    this.limit = MAX_RUNS;
    await this.roundTimes();
    return this.best;
  }

  private get count(): number {
    return this.best.faults.length;
  }

  private get exhausted(): boolean {
    return this.aborted || this.tried.size >= this.limit;
  }

  /** Drops halves, then quarters, and so on down to single faults, the latest first. */
  private async drop(): Promise<void> {
    for (let size = Math.ceil(this.count / 2); this.count > 1 && !this.exhausted; size = Math.ceil(size / 2)) {
      const before = this.count;
      for (let end = before; end > 0 && !this.exhausted; end = Math.min(end - size, this.count)) {
        await this.attempt(this.best.faults.filter((_, index) => index < end - size || index >= end));
      }
      if (size === 1 && this.count === before) return;
    }
  }

  /** Tries `size` of the last few faults without the others, and a little earlier. */
  private async isolate(size: 1 | 2): Promise<void> {
    if (this.count <= size) return;
    const [last, ...earlier] = this.best.faults.slice(-LAST_FAULTS_TRIED).reverse() as [Fault, ...Fault[]];
    const groups = size === 1 ? [last, ...earlier].map((fault) => [fault]) : earlier.map((fault) => [fault, last]);
    for (const shift of SHIFTS) {
      for (const group of groups) {
        if (this.exhausted || (await this.attempt(group.map((fault) => ({ ...fault, at: fault.at - shift }))))) return;
      }
    }
  }

  /** Tries 1 ms for each duration and latency, and then halves those that need more. */
  private async shorten(): Promise<void> {
    const reduce = async (smaller: (ms: number) => number): Promise<boolean> => {
      let reduced = false;
      for (let index = 0; index < this.count; index++) {
        for (const key of ['duration', 'latency'] as const) {
          const fault = this.best.faults[index];
          const ms = fault?.[key] ?? 0;
          if (!fault || ms <= 1) continue;
          if (await this.attempt(this.best.faults.with(index, { ...fault, [key]: smaller(ms) }))) reduced = true;
        }
      }
      return reduced;
    };
    await reduce(() => 1);
    while (await reduce((ms) => Math.ceil(ms / 2)));
  }

  /** Tries whole milliseconds for each fault's time, and then halves and quarters, because those are easier to read. */
  private async roundTimes(): Promise<void> {
    for (const unit of [1, 0.5, 0.25]) {
      for (let index = 0; index < this.count; index++) {
        for (const round of [Math.floor, Math.ceil]) {
          const fault = this.best.faults[index];
          if (!fault || fault.at % unit === 0) break;
          await this.attempt(this.best.faults.with(index, { ...fault, at: round(fault.at / unit) * unit }));
        }
      }
    }
  }

  /** Returns whether `faults` cause the same failure, and if so keeps that run as the best. */
  private async attempt(faults: readonly Fault[]): Promise<boolean> {
    const key = JSON.stringify(faults);
    if (this.exhausted || this.tried.has(key) || !isAllowed(faults, this.best)) return false;
    this.tried.add(key);
    const settings = { ...this.best.settings, faults };
    const maxTime = timeLimitAfter(this.best);
    const run = await this.play({ ...settings, maxTime }, this.best);
    this.aborted = !run;
    if (!run) return false;
    if (run.expired && maxTime < settings.maxTime) return false;
    if (!hasFailed(run) || fingerprint(run.failure) !== this.wanted || !isAllowed(run.faults, run)) return false;
    this.best = { ...run, settings };
    return true;
  }
}
