// Runs any range of the Handle model's seeds, so that a long run can be shared between cores.
import { count, report, Tally } from './harness/report.js';
import { exploreHandles } from './model/scenario.js';

const [first = Number.NaN, runs = Number.NaN] = process.argv.slice(2).map(Number);
if (![first, runs].every((number) => Number.isSafeInteger(number) && number > 0)) {
  console.error('usage: node soak/dist/seeds.js FIRST_SEED COUNT');
  process.exit(2);
}

const seen = new Tally();
await exploreHandles(first, runs, seen);
report('seeds', `${count(first)} to ${count(first + runs - 1)}`);
report('seen', String(seen));
