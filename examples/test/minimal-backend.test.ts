import { checks, runConformance } from '@anyevent/conformance';
import { expect, test } from 'vitest';
import { program } from '../../test/support/program.js';
import { minimalBackend } from '../dist/minimal-backend/backend.js';

test('the minimal backend passes every check that it has the capabilities for', async () => {
  const { passed, failed } = await runConformance(minimalBackend);
  expect(failed).toEqual([]);
  expect(passed).toEqual(
    checks.filter(({ needs }) => needs.every((need) => need === 'blocking')).map(({ name }) => name),
  );
});

test('ANYEVENT_BACKEND can name it, and it keeps the process alive just as long as needed', async () => {
  const source = `
    ae.timer(3_600_000, () => {}).unref();
    ae.sleep(5).recv();
    ae.timer(20, () => console.log(ae.currentBackend().name));`;
  const result = await program(source, { backend: './examples/dist/minimal-backend/backend.js' }).done;
  expect(result).toMatchObject({ code: 0, stdout: 'minimal\n', stderr: '' });
});
