import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tcpConnect, tcpServer } from '@anyevent/core';
import { expect, test } from 'vitest';
import { testOnNode } from '../../../test/support/backends.js';
import { program, scratchFolder } from '../../../test/support/program.js';
import { readText, writeAll } from '../../../test/support/streams.js';

const greeter = (path, words) =>
  tcpServer({ path }, (stream) => {
    // The probe for a live socket hangs up at once.
    writeAll(stream, words)
      .catch(() => {})
      .finally(() => stream.close());
  });

async function greeting(path) {
  using stream = await tcpConnect({ path });
  expect(stream.remoteAddress).toEqual({ path });
  return await readText(stream);
}

async function leaveStaleSocket(path) {
  const { printed, stop } = program(
    `await ae.tcpServer({ path: ${JSON.stringify(path)} }, () => {}); console.log('up')`,
  );
  await printed(/up/);
  await stop('SIGKILL');
}

testOnNode('a listener serves its path, and removes the file when stopped', async () => {
  const path = join(scratchFolder(), 'socket');
  const server = await greeter(path, 'hello');
  expect([server.address, await greeting(path)]).toEqual([{ path }, 'hello']);
  server.stop();
  expect(existsSync(path)).toBe(false);
  await expect(tcpConnect(path)).rejects.toMatchObject({ code: 'ENOENT' });
});

testOnNode('a stale socket file is replaced', async () => {
  const path = join(scratchFolder(), 'socket');
  await leaveStaleSocket(path);
  await expect(tcpConnect(path)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
  using _server = await greeter(path, 'new');
  expect(await greeting(path)).toBe('new');
});

testOnNode('of two listeners that find the same stale file, one gets the path', async () => {
  const path = join(scratchFolder(), 'socket');
  await leaveStaleSocket(path);
  const [first, second] = await Promise.allSettled([greeter(path, 'first'), greeter(path, 'second')]);
  expect(second.reason).toMatchObject({ code: 'EADDRINUSE' });
  expect(await greeting(path)).toBe('first');
  first.value.stop();
});

testOnNode('a live socket is left alone', async () => {
  const path = join(scratchFolder(), 'socket');
  using _server = await greeter(path, 'old');
  await expect(greeter(path, 'new')).rejects.toMatchObject({ code: 'EADDRINUSE' });
  expect(await greeting(path)).toBe('old');
});

testOnNode('no other file is replaced', async () => {
  const folder = scratchFolder();
  const [file, link] = [join(folder, 'file'), join(folder, 'link')];
  writeFileSync(file, 'precious');
  symlinkSync(file, link);
  for (const path of [file, link, folder]) {
    await expect(greeter(path, '')).rejects.toMatchObject({
      code: 'EADDRINUSE',
      message: expect.stringContaining('not a socket'),
    });
  }
  expect(readFileSync(link, 'utf8')).toBe('precious');
});

testOnNode('a path that is too long, or has no directory, says so', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'é'.repeat(54));
  await expect(greeter(path, '')).rejects.toMatchObject({ code: 'ENAMETOOLONG' });
  await expect(tcpConnect({ path })).rejects.toMatchObject({ code: 'ENAMETOOLONG' });
  await expect(greeter(join(folder, 'missing', 'socket'), '')).rejects.toMatchObject({ code: 'ENOENT' });
  expect(readdirSync(folder)).toEqual([]);
});

test('a path of digits is not taken for a port', async () => {
  const { done } = program(`
    ae.currentBackend();
    process.chdir(${JSON.stringify(scratchFolder())});
    const server = await ae.tcpServer({ path: '8080' }, () => server.stop());
    console.log((await import('node:fs')).statSync('8080').isSocket());
    await ae.tcpConnect({ path: '8080' });`);
  expect(await done).toMatchObject({ code: 0, stdout: 'true\n' });
});
