import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { child, runCommand, spawn } from '@anyevent/core';
import { describe, expect, test } from 'vitest';
import { testOnNode } from '../../../../../test/support/backends.js';
import { text } from '../../../../../test/support/peers.js';
import { program, scratchFolder } from '../../../../../test/support/program.js';
import { fill, readAll, readSome, readText, writeAll } from '../../../../../test/support/streams.js';

const exitOf = (process) => new Promise((resolve) => child(process, resolve));
const sh = (script, ...args) => ['sh', '-c', script, 'sh', ...args];

describe('spawn', () => {
  testOnNode('output outlives the child, past what is read ahead, and a late watcher still fires', async () => {
    const process = await spawn(sh('head -c 100000 /dev/zero; echo oops >&2; exit 3'), { stderr: 'pipe' });
    expect(await exitOf(process)).toEqual({ code: 3, signal: null });
    expect(await exitOf(process)).toEqual({ code: 3, signal: null });
    expect([(await readAll(process.stdio)).length, await readText(process.stderr)]).toEqual([100_000, 'oops\n']);
  });

  testOnNode("shutdown ends the child's input, and its output goes on", async () => {
    const { stdio, stderr } = await spawn(['sort']);
    await writeAll(stdio, 'b\na\n');
    stdio.shutdown();
    expect([await readText(stdio), stderr]).toEqual(['a\nb\n', undefined]);
  });

  testOnNode('a child that closes its input fails writes alone', async () => {
    const process = await spawn(sh('exec <&-; echo closed; exec sleep 60'));
    await expect(writeAll(process.stdio, Buffer.alloc(4 << 20))).rejects.toMatchObject({
      code: expect.stringMatching(/^(EPIPE|ECONNRESET)$/),
    });
    expect(text(await readSome(process.stdio))).toBe('closed\n');
    process.kill();
    expect([await exitOf(process), await readSome(process.stdio)]).toEqual([{ code: null, signal: 'SIGTERM' }, 'eof']);
    process.kill();
  });

  testOnNode('the exit does not wait for a pipe that a grandchild holds', async () => {
    const parent = await spawn(sh('sleep 60 & echo $!'), { stderr: 'ignore' });
    expect(await exitOf(parent)).toEqual({ code: 0, signal: null });
    process.kill(Number(text(await readSome(parent.stdio))));
    await expect(writeAll(parent.stdio, Buffer.alloc(4 << 20))).rejects.toMatchObject({ code: 'EPIPE' });
    expect(await readSome(parent.stdio)).toBe('eof');
  });

  testOnNode('input that is dropped because the child exits is an error, also after shutdown', async () => {
    // The grandchild keeps the pipe open, so the system itself reports nothing.
    const parent = await spawn(sh('exec 3<&0; sleep 60 <&3 & echo $!; wait'), { stderr: 'ignore' });
    const grandchild = Number(text(await readSome(parent.stdio)));
    fill(parent.stdio);
    parent.stdio.shutdown();
    parent.kill();
    await new Promise((sent) => parent.stdio.watch('sent', sent));
    process.kill(grandchild);
    expect(parent.stdio.writeError).toMatchObject({ code: 'EPIPE' });
    parent.stdio.close();
  });

  testOnNode('a failure to start names its cause', async () => {
    const folder = scratchFolder();
    const file = join(folder, 'file');
    writeFileSync(file, '');
    const cases = [
      [['no-such-program'], undefined, 'ENOENT', 'cannot start "no-such-program": no such file'],
      [[file], folder, 'EACCES', `"${file}": permission denied`],
      [['true'], join(folder, 'gone'), 'ENOENT', `its cwd "${folder}/gone" cannot be entered`],
      [['true'], file, 'ENOTDIR', `its cwd "${file}" cannot be entered`],
      [['true', 'x'.repeat(4 << 20)], undefined, 'E2BIG', 'too long'],
    ];
    for (const [argv, cwd, code, words] of cases) {
      await expect(spawn(argv, { cwd })).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
    }
  });

  testOnNode('wrong arguments are thrown at the call, by name', async () => {
    expect(() => spawn('ls -l')).toThrow(/^argv must be an array/);
    expect(() => spawn([])).toThrow(/^argv\[0]/);
    expect(() => spawn(['echo', 'a\0b'])).toThrow(/^argv\[1]/);
    expect(() => spawn(['env'], { env: { 'A=B': 'c' } })).toThrow(/^a name in env/);
    expect(() => child({ pid: 1 }, () => {})).toThrow(/^process/);
    const cat = await spawn(['cat']);
    expect(() => cat.kill('SIGNOPE')).toThrow(/^signal/);
    cat.stdio.close();
    expect(await exitOf(cat)).toEqual({ code: 0, signal: null });
  });

  test('a child that nobody watches does not keep the process alive, and shares its stderr', async () => {
    const { done } = program(`(await ae.spawn(['sh', '-c', 'cat; echo orphaned >&2'])).stdio.read();`);
    expect(await done).toMatchObject({ code: 0, stderr: 'orphaned\n' });
  });
});

describe('runCommand', () => {
  testOnNode('feeds and drains at once, and any exit code is a result', async () => {
    const input = randomBytes(3 << 20);
    const { code, stdout, stderr } = await runCommand(sh('cat; printf done >&2; exit 9'), { input });
    expect([code, input.equals(stdout), text(stderr)]).toEqual([9, true, 'done']);
  });

  testOnNode('a program need not read its input', async () => {
    expect(await runCommand(['true'], { input: new Uint8Array(4 << 20) })).toMatchObject({ code: 0 });
  });

  testOnNode('arguments stay text, and env and cwd apply', async () => {
    const cwd = realpathSync(scratchFolder());
    const argv = ['/bin/sh', '-c', 'printf "%s|" "$@" "$WORD" "$HOME" "$(pwd)"', 'sh', '$(id); *', ''];
    const { stdout } = await runCommand(argv, { cwd, env: { WORD: 'é', HOME: undefined } });
    expect(text(stdout)).toBe(`$(id); *||é||${cwd}|`);
  });

  testOnNode('output over maxOutput is ENOSPC', async () => {
    expect(text((await runCommand(['printf', 'four'], { maxOutput: 4 })).stdout)).toBe('four');
    await expect(runCommand(sh('printf four; printf 5 >&2'), { maxOutput: 4 })).rejects.toMatchObject({
      code: 'ENOSPC',
    });
    await expect(runCommand(['yes'], { maxOutput: 1 << 20 })).rejects.toThrow('yes wrote more than maxOutput');
  });

  testOnNode('an abort ends the program, and an earlier one starts none', async () => {
    const [started, never] = ['started', 'never'].map((name) => join(scratchFolder(), name));
    const controller = new AbortController();
    const running = runCommand(sh('echo $$ > "$1"; exec sleep 60', started), { signal: controller.signal });
    await expect.poll(() => readFileSync(started, 'utf8'), { timeout: 30_000 }).toMatch(/\n/);
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    await expect(runCommand(['touch', never], { signal: controller.signal })).rejects.toBe('enough');
    const pid = Number(readFileSync(started, 'utf8'));
    const probe = () =>
      Promise.resolve()
        .then(() => process.kill(pid, 0))
        .catch((error) => error.code);
    await expect.poll(probe, { timeout: 30_000 }).toBe('ESRCH');
    expect(existsSync(never)).toBe(false);
  });
});
