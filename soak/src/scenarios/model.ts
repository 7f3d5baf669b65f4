// The model-based Handle test, on many more seeds than `npm test` has time for.
import { count, report, Tally } from '../harness/report.js';
import { exploreHandles } from '../model/scenario.js';

export async function run(scale: number): Promise<void> {
  const [runs, seen] = [Math.ceil(20_000 * scale), new Tally()];
  await exploreHandles(1, runs, seen);
  report('seeds', count(runs));
  report('seen', String(seen));
}
