// Each backend has a test file of its own, so that they run side by side.
import { checks } from '@anyevent/conformance';
import { test } from 'vitest';

export const checksFor = ({ capabilities }) =>
  checks.filter(({ needs }) => needs.every((need) => capabilities.has(need)));

export function testBackend(create) {
  for (const check of checksFor(create())) test(check.name, () => check.run(create()));
}
