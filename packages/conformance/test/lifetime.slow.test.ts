import { expect, test } from 'vitest';
import { program } from '../../../test/support/program.js';
import { describeBackends } from './backends.js';
import { lifetimes } from './lifetimes.js';

describeBackends((backend) => {
  for (const { rule, except, source, ends } of lifetimes) {
    test.skipIf(except === backend)(rule, async () => {
      expect(await program(source, { backend }).done).toMatchObject(ends);
    });
  }
});
