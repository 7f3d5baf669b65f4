import { nodeBackend } from '@anyevent/backend-node';
import { activeWatchers, line, withBackend } from '@anyevent/core';
import { expect, test } from 'vitest';
import { open, turns } from './kit.ts';

test.for([
  ['read', (handle) => handle.pushRead(line(), () => {})],
  ['write', (handle) => handle.pushWrite('more than fits')],
])('withBackend stops a %s that was queued in its last moment', async ([, queue]) => {
  const backend = nodeBackend();
  const left = await withBackend(backend, () => {
    const { handle } = open({}, 1);
    queue(handle);
    return handle;
  });
  await withBackend(backend, async () => {
    await turns();
    expect(activeWatchers()).toEqual([]);
  });
  expect(left.destroyed).toBe(true);
});
