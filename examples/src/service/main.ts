// Finds the bug that makes the shop bill an order twice, and then checks the fixed worker.
import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { explore, simulate } from '@anyevent/sim';
import { command } from '../command.js';

const USAGE = `Usage: npm run example:service -- [SEEDS]

SEEDS is the number of seeds that the fixed service must pass. The default is 50.`;

await command(USAGE, async ([seeds = '50']) => {
  assert(/^[1-9]\d*$/.test(seeds), USAGE);
  // The scenario starts the servers. If one is missing, the import rejects with a message that says what to install.
  const { shopWith } = await import('./scenario.js');
  // A failure writes its page into this folder.
  process.env.ANYEVENT_TRACE ||= mkdtempSync(join(tmpdir(), 'service-'));

  await simulate({ faults: [] }, shopWith('worker.ts'));
  console.log('Without faults, the service passes. Under chaos:\n');

  const { message, seed, faults } = await explore({ runs: 200 }, shopWith('worker.ts')).then(
    () => assert.fail('no seed showed the bug'),
    (error) => error,
  );
  console.log(`${message}\n`);

  await simulate({ seed, faults }, shopWith('worker-fixed.ts'));
  await simulate({ seed }, shopWith('worker-fixed.ts'));
  console.log(`With worker-fixed.ts, the service passes that replay, and seed ${seed} with all its faults.`);
  await explore({ runs: Number(seeds) }, shopWith('worker-fixed.ts'));
  console.log(`It also passes ${seeds} seeds of chaos.`);
});
