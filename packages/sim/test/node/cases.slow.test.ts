import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { certificate } from '../../../../test/support/certificate.js';
import { program } from '../../../../test/support/program.js';
import { groups } from './all-cases.js';

const identity = certificate();

describe.each(Object.entries(groups))('%s', (_, cases) => {
  for (const [name, run] of Object.entries(cases)) test(name, () => run(identity));
});

test('the clocks are virtual again after fake timers have come and gone', async () => {
  const { simulate } = await import('@anyevent/sim');
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers().useRealTimers().setSystemTime(0).useRealTimers();
  const clocks = () => [new Date().toISOString(), process.hrtime(), performance.now()];
  expect(await simulate({}, clocks)).toEqual(['2026-01-01T00:00:00.000Z', [0, 1_000_000], 1]);
});

test('the import prints nothing, and keeps no process alive', async () => {
  const source = `
    await import('@anyevent/sim/node');
    const { simulate } = await import('@anyevent/sim');
    await simulate({}, () => void setInterval(() => {}, 1000));`;
  expect(await program(source, { flags: ['--pending-deprecation'] }).done).toMatchObject({ code: 0, stderr: '' });
});

test('the import fails if a private part of Node is missing, says which, and has patched nothing', async () => {
  const source = `
    const { random } = Math;
    delete process.getBuiltinModule('node:tls').TLSSocket.prototype._wrapHandle;
    const { code, message } = await import('@anyevent/sim/node').catch((error) => error);
    console.log(code, Math.random === random, message);`;
  expect((await program(source).done).stdout).toMatch(/^ENOTSUP true sim\/node needs _wrapHandle of tls.TLSSocket/);
});
