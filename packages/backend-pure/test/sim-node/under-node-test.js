// The cases under node:test, for any version of Node. Its one argument is a key and its certificate, as JSON.
import { test } from 'node:test';
import { groups } from './all-cases.js';

const identity = JSON.parse(process.argv[2]);

for (const cases of Object.values(groups)) {
  for (const [name, run] of Object.entries(cases)) test(name, { timeout: 120_000 }, () => run(identity));
}
