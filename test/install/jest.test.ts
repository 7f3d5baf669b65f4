import { beforeAll, expect, test } from 'vitest';
import { node, npmFromTarballs, suiteFolder, UWS } from './application.js';

const folder = suiteFolder();
beforeAll(() => npmFromTarballs(folder, { others: [UWS, 'jest@30.5.2'] }));

test.for([undefined, 'pure', 'uws'])('the packages work under Jest, with ANYEVENT_BACKEND=%s', async (backend) => {
  // Jest's default of 5 s is too short for a test that is the first to load a module or to start a thread.
  const args = ['node_modules/jest/bin/jest.js', '--testTimeout=60000', '--testMatch', '**/library.jest.cjs'];
  const { code, stderr } = await node(folder, args, { ANYEVENT_BACKEND: backend });
  expect(stderr).toMatch(/Tests: +9 passed, 9 total/);
  expect(code).toBe(0);
});
