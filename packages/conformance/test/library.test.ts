import { nodeBackend } from '@anyevent/backend-node';
import { checks, runConformance } from '@anyevent/conformance';
import { defineBackend } from '@anyevent/core/backend';
import { expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';

const names = (some) => some.map(({ name }) => name);

test('names are unique, and every capability is needed by some check', () => {
  expect(new Set(names(checks)).size).toBe(checks.length);
  const needed = new Set(checks.flatMap(({ needs }) => needs));
  expect(needed).toEqual(new Set([...nodeBackend().capabilities, 'blocking']));
});

test('skips follow from the capabilities, whatever the backend is called', async () => {
  const report = await runConformance(() => defineBackend('node', nodeBackend().loop));
  expect(report).toEqual({
    passed: names(checks.filter(({ needs }) => needs.length === 0)),
    skipped: names(checks.filter(({ needs }) => needs.length > 0)),
    failed: [],
  });
});

test('a check refuses a backend that lacks what it needs, and anything that is no backend', async () => {
  const check = checks.find(({ needs }) => needs.includes('blocking'));
  await expect(check.run(nodeBackend())).rejects.toMatchObject({ code: 'ENOTSUP', message: /lacks blocking/ });
  await expect(check.run(nodeBackend)).rejects.toThrow(/^backend must be a backend/);
  await expect(runConformance(nodeBackend())).rejects.toThrow(/^create must be a function/);
});

test('a factory that throws fails every check', async () => {
  const error = new Error('no backend today');
  const report = await runConformance(() => {
    throw error;
  });
  expect(report).toEqual({ passed: [], skipped: [], failed: checks.map(({ name }) => ({ name, error })) });
});

test("the checks leave the application's handler, logger and choice of backend alone", async () => {
  const source = `
    import { nodeBackend } from '@anyevent/backend-node';
    import { pureBackend } from '@anyevent/backend-pure';
    import { checks } from '@anyevent/conformance';
    ae.onUncaught((error) => ae.log.warn(error.message));
    ae.setLogger({ warn: (text) => console.log('logged', text) });
    for (const check of checks) if (check.name.includes('onUncaught')) await check.run(nodeBackend());
    ae.useBackend(pureBackend());
    ae.timer(0, () => { throw new Error(ae.currentBackend().name); });`;
  expect(await program(source).done).toMatchObject({ code: 0, stdout: 'logged pure\n', stderr: '' });
});
