import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { root } from '../support/program.js';
import { node, npmFromTarballs, suiteFolder } from './application.js';

const folder = suiteFolder();
const vitest = () => node(folder, ['node_modules/vitest/vitest.mjs', 'run', 'bank.test'], { NO_COLOR: '1' });

beforeAll(async () => {
  await npmFromTarballs(folder, { only: ['core', 'backend-node', 'sim'], others: ['vitest@4.1.12', 'express@5.3.0'] });
  for (const name of ['bank.js', 'bank.test.ts']) cpSync(join(root, 'test/packages/example', name), join(folder, name));
});

test("the manual's service passes under sim/node, in a vitest project with no configuration", async () => {
  expect(await vitest()).toMatchObject({ code: 0, stdout: expect.stringMatching(/Tests +1 passed/) });
});

test('with a new id for each attempt it fails, and the report has the replay', async () => {
  const path = join(folder, 'bank.js');
  const careless = readFileSync(path, 'utf8').replace('fetch(url,', 'fetch(url + crypto.randomUUID(),');
  writeFileSync(path, careless);
  expect(await vitest()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/simulate\(\{ seed: \d+, faults: \[/),
  });
});
