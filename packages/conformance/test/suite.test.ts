import { checks } from '@anyevent/conformance';
import { currentBackend } from '@anyevent/core';
import { simulate } from '@anyevent/sim';
import { describe, test } from 'vitest';
import { describeBackends } from './backends.js';

const checksFor = ({ capabilities }) => checks.filter(({ needs }) => needs.every((need) => capabilities.has(need)));

describeBackends((_, create) => {
  for (const check of checksFor(create())) test(check.name, () => check.run(create()));
});

const simulated = await simulate({}, currentBackend);

describe('sim', () => {
  for (const check of checksFor(simulated)) {
    test(check.name, async () => {
      for (const seed of [1, 2]) await simulate({ seed }, () => check.run(currentBackend()));
    });
  }
});
