import { currentBackend } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { test } from 'vitest';
import { checksFor } from './checks.js';

for (const check of checksFor(await simulate({}, currentBackend))) {
  test(check.name, async () => {
    for (const seed of [1, 2]) await simulate({ seed }, () => check.run(currentBackend()));
  });
}
