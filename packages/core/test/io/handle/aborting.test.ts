import { getEventListeners } from 'node:events';
import { line } from '@anyevent/core';
import { expect } from 'vitest';
import { testOnNode as test } from '../../../../../test/support/backends.ts';
import { open } from './kit.ts';

const reason = new Error('shutting down');

test('every Future that shares a signal fails with its reason, though the first ends the handle', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const { handle } = open({}, 1);
  handle.pushWrite('too much');
  const sharing = [handle.read(line(), { signal }), handle.next(line(), { signal }), handle.drained({ signal })];
  const other = handle.read(line());
  controller.abort(reason);
  for (const future of [...sharing, handle.read(line(), { signal })]) await expect(future).rejects.toBe(reason);
  await expect(other).rejects.toMatchObject({ code: 'ECANCELED', cause: reason });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test("close() fails with the reason of a signal that is also the handle's", async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const { handle } = open({ signal }, 1);
  handle.pushWrite('too much');
  const closing = handle.close({ signal });
  controller.abort(reason);
  await expect(closing).rejects.toBe(reason);
});

test('leaving frames() withdraws every step that was asked for ahead', async () => {
  const { handle, send } = open();
  const frames = handle.frames(line());
  const [first, between, second] = [frames.next(), handle.read(line()), frames.next()];
  await frames.return();
  send('between\nkept\n');
  for (const step of [first, second]) expect((await step).done).toBe(true);
  expect(await between).toBe('between');
  expect(await handle.read(line())).toBe('kept');
});
