// The cases of sim/node under node:test, for any version of Node. The one argument is a key and its certificate, as JSON.
import { describe, test } from 'node:test';
import { groups } from '../../packages/sim/test/node/all-cases.js';
import { cases as others } from '../packages/others.js';
import { cases as ours } from '../packages/ours.js';

const identity = JSON.parse(process.argv[2]);

for (const [group, cases] of Object.entries({ ...groups, 'packages under chaos': { ...others, ...ours } })) {
  describe(group, () => {
    for (const [name, run] of Object.entries(cases)) test(name, { timeout: 300_000 }, () => run(identity));
  });
}
