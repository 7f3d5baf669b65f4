import { beforeAll, expect, test } from 'vitest';
import { node, npmFromTarballs, suiteFolder, UWS } from './application.js';

const folder = suiteFolder();
beforeAll(() => npmFromTarballs(folder, { others: [UWS, 'jest@30'] }));

test.for([undefined, 'pure', 'uws'])('the packages work under Jest, with ANYEVENT_BACKEND=%s', async (backend) => {
  const args = ['node_modules/jest/bin/jest.js', '--testMatch', '**/library.jest.cjs'];
  const { code, stderr } = await node(folder, args, { ANYEVENT_BACKEND: backend });
  expect(stderr).toMatch(/Tests: +9 passed, 9 total/);
  expect(code).toBe(0);
});
