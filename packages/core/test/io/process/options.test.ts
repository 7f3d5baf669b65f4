import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeBackend } from '@anyevent/backend-node';
import { pureBackend } from '@anyevent/backend-pure';
import { child, condvar, runCommand, spawn } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { testOn, testOnNode } from '../../../../../test/support/backends.js';
import { text } from '../../../../../test/support/peers.js';
import { program, scratchFolder } from '../../../../../test/support/program.js';
import { readSome, readText } from '../../../../../test/support/streams.js';

const PATIENTLY = { timeout: 20_000 };

/** An orphan stays a zombie where process 1 reaps none. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function pidIn(file) {
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8'), PATIENTLY).toMatch(/^\d+\n$/);
  return Number(readFileSync(file, 'utf8'));
}

describe.each([
  ['node', nodeBackend],
  ['pure', pureBackend],
])('on %s', (backend, create) => {
  const testHere = testOn(create);

  for (const [who, script, killAfter] of [
    ['a grandchild', 'sleep 60 & echo $! > "$0"; wait'],
    ['a grandchild whose parent has exited', 'sleep 60 & echo $! > "$0"'],
    ['a grandchild that ignores SIGTERM', `sh -c 'trap "" TERM; echo $$ > "$0"; exec sleep 60' "$0" & wait`, 50],
  ]) {
    testHere(`with group, an abort ends ${who}`, async () => {
      const file = join(scratchFolder(), 'pid');
      const controller = new AbortController();
      const result = runCommand(['sh', '-c', script, file], { group: true, killAfter, signal: controller.signal });
      const pid = await pidIn(file);
      controller.abort('enough');
      await expect(result).rejects.toBe('enough');
      await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
    });
  }

  testHere('a command that ends by itself leaves the rest of its group alone', async () => {
    const file = join(scratchFolder(), 'signals');
    const daemon = `trap 'echo TERM >> "$0"' TERM; trap 'echo HUP >> "$0"; exit' HUP; echo $$; exec >&- 2>&-
      n=0; while [ $((n += 1)) -lt 600 ]; do sleep 0.05; done`;
    const { stdout } = await runCommand(['sh', '-c', 'sh -c "$1" "$0" &', file, daemon], { group: true });
    await runCommand(['kill', '-HUP', text(stdout).trim()]);
    await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8'), PATIENTLY).toBe('HUP\n');
  });

  test('killAfter keeps the process alive until SIGKILL is sent, and no longer than the child lives', async () => {
    const source = `
      for (const [trap, killAfter, group] of [['trap "" TERM;', 200, false], ['', 1e6, false], ['', 1e6, true]]) {
        const started = await ae.spawn(['sh', '-c', trap + 'echo $$; exec sleep 100'], { killAfter, group, stderr: 'ignore' });
        console.log(await new ae.Handle({ stream: started.stdio }).read(ae.line()));
        started.kill();
      }`;
    const { code, stdout } = await program(source, { backend }).done;
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^(\d+\n){3}$/)]);
    await expect.poll(() => stdout.trim().split('\n').filter(isRunning), PATIENTLY).toEqual([]);
  });

  test('killAfter holds for a command that is aborted before its start has been reported', async () => {
    const file = join(scratchFolder(), 'pid');
    const source = `import fs from 'node:fs';
      const controller = new AbortController();
      const script = 'trap "" TERM; echo $$ > "$0"; exec sleep 100';
      ae.runCommand(['sh', '-c', script, '${file}'], { killAfter: 20, signal: controller.signal }).catch(() => {});
      const hasPid = () => fs.existsSync('${file}') && fs.statSync('${file}').size > 0;
      for (let n = 0; n < 2000 && !hasPid(); n++) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      controller.abort();`;
    expect(await program(source, { backend }).done).toMatchObject({ code: 0, stderr: '' });
    const pid = await pidIn(file);
    await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
  });

  test("'inherit' hands the child this process's input and output", async () => {
    const source = `
      const both = await ae.spawn(['sh', '-c', 'read word; echo "first $word"'], { stdin: 'inherit', stdout: 'inherit' });
      await new Promise((done) => ae.child(both, done));
      both.stdio.close();
      const sink = await ae.spawn(['cat'], { stdout: 'inherit' });
      const pipe = new ae.Handle({ stream: sink.stdio });
      pipe.pushWrite('second\\n');
      await pipe.close();
      await new Promise((done) => ae.child(sink, done));
      const { stdout } = await ae.runCommand(['cat'], { stdin: 'inherit' });
      await ae.runCommand(['cat'], { input: stdout, stdout: 'inherit' });`;
    const script = program(source, { backend });
    script.child.stdin.end('one\nthird\n');
    expect(await script.done).toMatchObject({ code: 0, stdout: 'first one\nsecond\nthird\n', stderr: '' });
  });

  testHere('the side of stdio that is no pipe is EBADF', async () => {
    const { stdio } = await spawn(['cat'], { stdout: 'ignore' });
    await expect(readSome(stdio)).rejects.toMatchObject({ code: 'EBADF' });
    stdio.close();
  });

  testHere("the host's limits are as the manual says", async () => {
    const started = await spawn(['sh', '-c', 'kill -35 $$; echo survived']);
    const exit = condvar();
    child(started, (result) => exit.send(result));
    expect([await exit, await readText(started.stdio)]).toEqual([{ code: 0, signal: null }, '']);
    started.stdio.close();
    expect((await runCommand(['cat', '/dev/stdin'], { input: 'x' })).code).toBe(1);
    expect(text((await runCommand(['sh', '-c', 'cat | cat /dev/stdin'], { input: 'x' })).stdout)).toBe('x');
  });
});

testOnNode('wrong options are thrown at the call, by name', () => {
  expect(() => spawn(['true'], { stdin: 0 })).toThrow(/^stdin/);
  expect(() => spawn(['true'], { killAfter: -1 })).toThrow(/^killAfter/);
  expect(() => runCommand(['true'], { stdin: 'ignore', input: 'lost' })).toThrow(/^input/);
});
