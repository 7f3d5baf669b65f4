import { checks } from '@anyevent/conformance';
import { afterEach, expect, test, vi } from 'vitest';
import { defects } from './defects.js';

afterEach(() => vi.unstubAllEnvs());

for (const [defect, { caughtBy, create, hangs, says = /no result in 300 ms/ }] of Object.entries(defects)) {
  test(`${defect} is caught by "${caughtBy}"`, async () => {
    if (hangs) vi.stubEnv('ANYEVENT_CHECK_TIMEOUT', '300');
    await expect(checks.find(({ name }) => name === caughtBy).run(create())).rejects.toThrow(says);
  });
}
