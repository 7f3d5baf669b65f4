// The model-based test of tasks, on many more seeds than `npm test` has time for.
import { count, report, Tally } from '../harness/report.js';
import { exploreTasks } from '../task-model/scenario.js';

export async function run(scale: number): Promise<void> {
  const [runs, seen] = [Math.ceil(200_000 * scale), new Tally()];
  await exploreTasks(1, runs, seen);
  report('seeds', count(runs));
  report('seen', String(seen));
}
