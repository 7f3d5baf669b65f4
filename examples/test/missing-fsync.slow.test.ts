import { expect, test } from 'vitest';
import { start } from '../../test/support/program.js';

test('shrinks the failure to one power loss, and passes with an atomic write', async () => {
  const { code, stdout, stderr } = await start(process.execPath, ['examples/dist/missing-fsync/main.js']).done;
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/faults: \[\n {2}\{ at: \d+, kind: 'powerLoss', machines: \['shop'\], duration: 1 \},\n\]/);
  expect(stdout).toContain('With { atomic: true }');
});
