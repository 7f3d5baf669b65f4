import { signal } from '@anyevent/core';
import { expect, test } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { program } from '../../../test/support/program.js';

test('every watcher fires, and after the last has stopped the default action is back', async () => {
  const { child, printed, done } = program(`
    for (const name of ['one', 'two']) ae.signal('SIGTERM', (watcher) => { watcher.stop(); console.log(name); });
    ae.timer(60_000, () => {});
    console.log('ready');`);
  await printed(/ready/);
  child.kill('SIGTERM');
  await printed(/two/);
  child.kill('SIGTERM');
  expect(await done).toMatchObject({ signal: 'SIGTERM', stdout: 'ready\none\ntwo\n' });
});

test("an unref'd watcher does not keep the process alive", async () => {
  expect(await program(`ae.signal('SIGHUP', () => {}).unref();`).done).toMatchObject({ code: 0, stderr: '' });
});

testOnNode('a signal that is unknown, or cannot be caught, is a TypeError that names it', () => {
  for (const name of ['SIGKILL', 'SIGSTOP', 'SIGNOPE']) {
    expect(() => signal(name, () => {})).toThrow(TypeError);
    expect(() => signal(name, () => {})).toThrow(name);
  }
});
