import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, start } from '../../test/support/program.js';

test('finds the bug, replays it and passes with the fix, as the docs show', async () => {
  const { code, stdout, stderr } = await start(process.execPath, ['examples/dist/double-deposit/main.js']).done;
  expect([code, stderr]).toEqual([0, '']);
  const [, failure, diagram] = /^(deposited 100.*)\n\nSeed \d+ again.*\n(sequenceDiagram.*)\nWith one id/s.exec(stdout);
  const page = readFileSync(join(root, 'docs/simulation/libraries.md'), 'utf8');
  const withoutIds = (text) => text.replace(/"id":"[\w-]+"/g, '');
  expect(withoutIds(page)).toContain(withoutIds(failure));
  expect(page).toContain(diagram);
});
