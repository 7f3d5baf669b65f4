// Runs each sample program on this version of Node and in the simulator, under node:test, and compares the two.
import '@anyevent/sim/node';
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { simulate } from '@anyevent/sim';
import { cases } from '../../packages/sim/test/programs/cases.js';
import { samples } from '../../packages/sim/test/programs/samples.js';
import { withFiles } from '../../packages/sim/test/programs/support.js';

const options = { env: { NAME: 'value', NODE_NO_WARNINGS: '1' }, args: ['--flag', 'a b'] };

async function runReally(file, signal) {
  const child = spawn(process.execPath, [file, ...options.args], {
    env: options.env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let stdout = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => {
    if (signal && !stdout) child.kill(signal);
    stdout += chunk;
  });
  const [stderr, [code, ending]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  return { stdout, stderr, exit: ending ?? code };
}

function runSimulated(file, signal, seed) {
  return simulate({ seed }, async (sim) => {
    const program = sim.spawn('app', file, options);
    if (signal) setTimeout(() => program.kill(signal), 100);
    const exit = await program.exited();
    return { output: program.output, exit: exit.signal ?? exit.code };
  });
}

for (const [name, { files, signal, exit = 0 }] of Object.entries(samples)) {
  test(name, { timeout: 120_000 }, () =>
    withFiles(files, async (at) => {
      const file = at(Object.keys(files)[0]);
      const real = await runReally(file, signal);
      assert.equal(real.exit, exit, real.stderr);
      for (const seed of [1, 2]) {
        const simulated = await runSimulated(file, signal, seed);
        // The report of an uncaught error comes last, and its layout is not compared.
        const output = real.stderr ? simulated.output.slice(0, real.stdout.length) : simulated.output;
        assert.deepEqual({ output, exit: simulated.exit }, { output: real.stdout, exit });
      }
    }),
  );
}

for (const [name, run] of Object.entries(cases)) test(name, { timeout: 120_000 }, run);
