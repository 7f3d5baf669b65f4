// These calls fail before they need a server or a compiler.
import '@anyevent/sim/node';
import { simulate } from '@anyevent/sim';
import { postgres } from '@anyevent/sim/postgres';
import { redis } from '@anyevent/sim/redis';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../../../test/support/program.js';

test('a wrong or unknown option is a TypeError that names it', async () => {
  const calls = { setup: postgres({ setup: 1 }), persistence: redis({ persistence: 'rdb' }), port: redis({ port: 1 }) };
  for (const [name, call] of Object.entries(calls)) {
    await expect(call).rejects.toMatchObject({ name: 'TypeError', message: expect.stringContaining(name) });
  }
});

test.each([postgres, redis])('a server cannot be started inside a simulation', async (start) => {
  await expect(simulate({}, () => start())).rejects.toMatchObject({ code: 'EINVAL' });
});

test.runIf(process.platform === 'linux').each([postgres, redis])(
  'a missing server says what to install',
  async (start) => {
    const error = { code: 'ENOTSUP', message: expect.stringContaining(`apt-get install ${start.name}`) };
    await expect(start({ bin: scratchFolder() })).rejects.toMatchObject(error);
  },
);

test('on another system, the error says to use a container', async () => {
  const platform = Object.getOwnPropertyDescriptor(process, 'platform');
  onTestFinished(() => void Object.defineProperty(process, 'platform', platform));
  Object.defineProperty(process, 'platform', { value: 'darwin' });
  await expect(redis()).rejects.toMatchObject({ code: 'ENOTSUP', message: expect.stringContaining('container') });
});
