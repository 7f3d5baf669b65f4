import { expect, test } from 'vitest';
import { Tally } from '../../../../../soak/dist/harness/report.js';
import { exploreTasks } from '../../../../../soak/dist/task-model/scenario.js';

test('random trees of tasks, cancelled at random points, lose nothing and leave nothing', async () => {
  const seen = new Tally();
  await exploreTasks(1, 500, seen);
  // A model that never reached these would pass for the wrong reason.
  const reached = ['cancellations', 'errors caught', 'later failures logged', 'timeouts', 'values'];
  expect(Object.keys(seen.counts)).toEqual(expect.arrayContaining(reached));
});
