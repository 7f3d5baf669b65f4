// Finds a real bug of ioredis 4.16.0, in which a command gets the reply to another, and checks the release that fixed it.
import assert from 'node:assert/strict';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setLogger } from '@anyevent/core';
import { explore, type Fault, simulate } from '@anyevent/sim';
import { echoesWith } from './scenario.js';

const runs = 50;

// A failure writes its page into this folder.
process.env.ANYEVENT_TRACE ||= mkdtempSync(join(tmpdir(), 'find-a-bug-'));
// The server would log each connection that a fault resets.
setLogger({});

console.log('ioredis 4.16.0, under chaos:\n');
const { message, seed, faults }: Error & { seed: number; faults: Fault[] } = await explore(
  { runs },
  echoesWith('ioredis-4.16.0'),
).then(
  () => assert.fail('no seed showed the bug'),
  (error) => error,
);
console.log(`${message}\n`);

await simulate({ seed, faults }, echoesWith('ioredis-4.16.1'));
console.log('ioredis 4.16.1 passes that replay.');
await explore({ runs }, echoesWith('ioredis-4.16.1'));
console.log(`It passes ${runs} seeds of chaos too.`);
