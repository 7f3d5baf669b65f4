import { expect, test } from 'vitest';
import { start } from '../support/program.js';
import { cases } from './services/cases.js';

for (const [name, run] of Object.entries(cases)) test(name, run);

test('the same services pass under node:test, and print nothing', { timeout: 600_000 }, async () => {
  const args = ['--test-reporter=tap', 'test/interop/services/node-test.js'];
  const { code, stdout, stderr } = await start(process.execPath, args).done;
  expect({ code, stderr, stdout }).toEqual({ code: 0, stderr: '', stdout: expect.stringMatching(/^# pass 4$/m) });
  expect(stdout).not.toMatch(/started/);
});
