import '@anyevent/sim/node';
import fs from 'node:fs';
import { condvar, sleep } from '@anyevent/core';
import { open, readFile, writeFile } from '@anyevent/core/fs';
import { simulate } from '@anyevent/sim';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../../../test/support/program.js';

test("core's files go through the machine's node:fs", async () => {
  const path = `${scratchFolder()}/file`;
  const rename = vi.spyOn(fs, 'rename');
  onTestFinished(() => rename.mockRestore());
  await simulate({}, async () => {
    await writeFile(path, 'from core', { atomic: true });
    await fs.promises.appendFile(path, ', and from Node');
    expect(await readFile(path, 'utf8')).toBe('from core, and from Node');
  });
  expect(rename).toHaveBeenCalledOnce();
});

test('a crash closes the files of its machine, and drops their queued writes', async () => {
  const path = `${scratchFolder()}/journal`;
  const close = vi.spyOn(fs, 'closeSync');
  onTestFinished(() => close.mockRestore());
  await simulate({}, async (sim) => {
    const written = condvar();
    sim.host('server', async () => {
      await (await open(path, 'w')).close();
      const file = await open(path, 'a');
      await file.write('first');
      written.send();
      for (let count = 0; count < 100; count++) file.write('.');
    });
    await written;
    close.mockClear();
    sim.crash('server');
    expect(close).toHaveBeenCalledOnce();
    await sleep(1000);
  });
  expect(fs.readFileSync(path, 'utf8')).toMatch(/^first\.?$/);
});

test.runIf(process.platform === 'linux').each(['open', 'close'])(
  'a crash while %s is under way leaves no descriptor open',
  async (call) => {
    const path = `${fs.realpathSync(scratchFolder())}/file`;
    await simulate({}, async (sim) => {
      sim.host('server', async () => {
        const opening = open(path, 'w');
        // A pause holds back the result of the call.
        if (call === 'open') return sim.pause('server', 1000);
        (await opening).close();
        sim.crash('server');
      });
      await sleep(100);
      sim.crash('server');
    });
    // A pipe or a device can have the same inode number as the file.
    const identify = (stats) => stats && `${stats.dev}:${stats.ino}`;
    const openFiles = fs
      .readdirSync('/proc/self/fd')
      .map((fd) => identify(fs.statSync(`/proc/self/fd/${fd}`, { throwIfNoEntry: false })));
    expect(openFiles).not.toContain(identify(fs.statSync(path)));
  },
);
