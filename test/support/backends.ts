import { nodeBackend } from '@anyevent/backend-node';
import { activeWatchers, sleep, withBackend } from '@anyevent/core';
import { expect, test } from 'vitest';

/** Waits for closing handles to finish, and fails if any watcher stays. */
export async function expectNoWatchers() {
  for (let tries = 0; tries < 1000 && activeWatchers().length > 0; tries++) await sleep(5);
  expect(activeWatchers()).toEqual([]);
}

/** A `test` whose body runs on a fresh backend, and must leave no watcher behind. */
export function testOn(create) {
  return (name, body) =>
    test(name, (context) =>
      withBackend(create(), async () => {
        await body(context);
        await expectNoWatchers();
      }),
    );
}

export const testOnNode = testOn(nodeBackend);
