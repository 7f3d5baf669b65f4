import { createStatusFile, environment, statusLine } from '#host/system';
import { formatCount } from '../report/format.js';
import type { Run } from '../run.js';
import { COVERAGE_FOLDER, type Coverage } from './coverage.js';
import type { SeedRange } from './plan.js';

/** The real clock is saved at import, before a test can install fake timers. */
const realNow = performance.now.bind(performance);

/** A search that passes within this many real milliseconds shows nothing. */
const QUIET_TIME = 2000;
const UPDATE_INTERVAL = 200;

/** Tracks how far a search has come. It reports to a terminal on one line, and to `anyevent-sim` through a file. */
export class Progress {
  private readonly range: SeedRange;
  private readonly coverage: Coverage = { seeds: 0, faults: 0, virtualTime: 0 };
  private readonly line = statusLine();
  private readonly writeStatus: ((text: string) => void) | undefined;
  private readonly start = realNow();
  private updatedAt = -Infinity;
  private shown = false;

  constructor(range: SeedRange) {
    this.range = range;
    const folder = environment(COVERAGE_FOLDER);
    this.writeStatus = folder ? createStatusFile(folder) : undefined;
  }

  /** The real milliseconds since the search began. */
  get elapsed(): number {
    return realNow() - this.start;
  }

  passed({ faults, now }: Run): void {
    const { coverage, range } = this;
    coverage.seeds++;
    coverage.faults += faults.length;
    coverage.virtualTime += now;
    if (!this.isUpdateDue()) return;
    this.save();
    const { elapsed } = this;
    if (elapsed < QUIET_TIME) return;
    const left = Math.min((elapsed / coverage.seeds) * (range.count - coverage.seeds), range.budget - elapsed);
    const total = range.count < Infinity ? ` of ${range.count}` : '';
    const estimate = left < Infinity ? `, about ${Math.ceil(Math.max(left, 0) / 1000)} s to go` : '';
    this.show(`${coverage.seeds}${total} seeds passed${estimate}`);
  }

  /** Names the seed on a line that stays, so that a user who interrupts the shrinking still has it. */
  failed(seed: number): void {
    this.coverage.failingSeed = seed;
    this.save();
    this.line?.print(`explore: seed ${seed} fails`);
    this.shown = false;
  }

  shrinking({ faults }: Run): void {
    if (this.isUpdateDue() && this.elapsed >= QUIET_TIME)
      this.show(`shrinking, ${formatCount(faults.length, 'fault')} left`);
  }

  finish(): void {
    this.save();
    if (this.shown) this.line?.clear();
  }

  private isUpdateDue(): boolean {
    const now = realNow();
    if (now - this.updatedAt < UPDATE_INTERVAL) return false;
    this.updatedAt = now;
    return true;
  }

  private show(text: string): void {
    this.shown = true;
    this.line?.show(`explore: ${text}`);
  }

  private save(): void {
    this.writeStatus?.(JSON.stringify(this.coverage));
  }
}
