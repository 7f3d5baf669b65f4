import { type ByteStream, type ChildProcess, runCommand, spawn } from '@anyevent/core';
import { ensure, equal, equalBytes, fails } from '../harness/assert.js';
import { decode, testBytes } from '../harness/bytes.js';
import { type Check, check } from '../harness/check.js';
import type { CheckContext } from '../harness/context.js';
import { builtin } from '../harness/host.js';
import { readText, waitTurns, writeAll } from '../harness/waiting.js';
import { exitOf } from '../peers/children.js';

async function shell(ctx: CheckContext, script: string): Promise<ChildProcess & { stderr: ByteStream }> {
  const started = await spawn(['sh', '-c', script], { stderr: 'pipe' });
  ctx.defer(() => started.kill('SIGKILL'));
  ctx.own(started.stdio);
  ensure(started.stderr, "stderr: 'pipe' gave no stream");
  ctx.own(started.stderr);
  return started as ChildProcess & { stderr: ByteStream };
}

export const processChecks: Check[] = [
  check('child: fires once with the exit code, also after the exit', ['process'], async (ctx) => {
    const started = await shell(ctx, 'exit 3');
    equal(await exitOf(started), { code: 3, signal: null }, 'the exit');
    started.kill();
    equal(await exitOf(started), { code: 3, signal: null }, 'the exit, for a later watcher');
    await waitTurns();
  }),

  check('child: kill ends it, by default with SIGTERM', ['process'], async (ctx) => {
    for (const name of [undefined, 'SIGKILL'] as const) {
      const started = await shell(ctx, 'echo $$; exec cat');
      equal(await readText(started.stdio, `${started.pid}\n`.length), `${started.pid}\n`, 'the pid');
      started.kill(name);
      equal(await exitOf(started), { code: null, signal: name ?? 'SIGTERM' }, 'the exit');
    }
  }),

  check('child: with killAfter, SIGKILL follows a SIGTERM that is ignored', ['process'], async (ctx) => {
    const started = await spawn(['sh', '-c', 'trap "" TERM; printf up; exec cat'], { killAfter: 20 });
    equal(await readText(ctx.own(started.stdio), 2), 'up', 'the output');
    started.kill();
    equal(await exitOf(started), { code: null, signal: 'SIGKILL' }, 'the exit');
  }),

  check('child: unread output stays readable after the exit', ['process'], async (ctx) => {
    const started = await shell(ctx, 'printf out; printf err >&2');
    await exitOf(started);
    await waitTurns();
    equal([await readText(started.stdio), await readText(started.stderr)], ['out', 'err'], 'the output');
  }),

  check('child: does not wait for its pipes', ['process'], async (ctx) => {
    const gate = ctx.tempPath('gate');
    builtin('node:fs').writeFileSync(gate, '');
    // The grandchild holds the pipes open for as long as the file is there, or two minutes if this process dies.
    const wait = 'n=0; while [ -e "$0" ] && [ $((n += 1)) -lt 2400 ]; do sleep 0.05; done';
    const started = await spawn(['sh', '-c', `(${wait}; printf late) & exit 0`, gate]);
    ctx.own(started.stdio);
    equal(started.stderr, undefined, 'stderr, which is inherited by default');
    equal(await exitOf(started), { code: 0, signal: null }, 'the exit');
    builtin('node:fs').rmSync(gate);
    equal(await readText(started.stdio), 'late', "the grandchild's output");
  }),

  check('spawn: shutdown ends stdin, and leaves stdout open', ['process'], async (ctx) => {
    const { stdio } = await shell(ctx, 'cat; printf " and after"');
    await writeAll(stdio, 'before');
    stdio.shutdown();
    equal(await readText(stdio), 'before and after', 'the output');
  }),

  check('spawn: a missing program or folder is ENOENT', ['process'], async (ctx) => {
    const missing = ctx.tempPath('missing');
    await fails(() => spawn([missing]), 'ENOENT', 'starting a missing program');
    await fails(() => spawn(['true'], { cwd: missing }), 'ENOENT', 'starting in a missing folder');
  }),

  check('spawn: no shell is involved, so arguments stay text', ['process'], async () => {
    const words = ['two words', '$HOME', '*', 'a;b', '"', '', 'é'];
    const { stdout } = await runCommand(['printf', '%s\\n', ...words]);
    equal(decode(stdout).split('\n').slice(0, -1), words, 'the arguments');
  }),

  check('spawn: cwd and env apply, and the default env is the present one', ['process'], async (ctx) => {
    const cwd = builtin('node:fs').realpathSync(builtin('node:path').dirname(ctx.tempPath('file')));
    const report = ['/bin/sh', '-c', 'printf "%s %s" "$(pwd -P)" "$ANYEVENT_CHECK_VALUE"'];
    const output = async (env?: Record<string, string>): Promise<string> =>
      decode((await runCommand(report, { cwd, env })).stdout);
    equal(await output({ ANYEVENT_CHECK_VALUE: 'given' }), `${cwd} given`, 'with env');
    // The variable is set only now, to detect a backend that took a snapshot for the first child.
    process.env.ANYEVENT_CHECK_VALUE = 'inherited';
    ctx.defer(() => delete process.env.ANYEVENT_CHECK_VALUE);
    equal(await output(), `${cwd} inherited`, 'with no env');
    equal(await output({}), `${cwd} `, 'with an empty env');
  }),

  check('spawn: cwd is resolved by the system, not as text', ['process'], async (ctx) => {
    const { mkdirSync, realpathSync, symlinkSync } = builtin('node:fs');
    const [real, link] = [ctx.tempPath('real'), ctx.tempPath('link')];
    mkdirSync(`${real}/inner`, { recursive: true });
    symlinkSync(`${real}/inner`, link);
    const { stdout } = await runCommand(['pwd', '-P'], { cwd: `${link}/..` });
    equal(decode(stdout), `${realpathSync(real)}\n`, "the folder above a link's target");
    await fails(() => runCommand(['true'], { cwd: `${real}/missing/..` }), 'ENOENT', 'going through a missing folder');
  }),

  check('runCommand: it feeds and drains at once, and any exit code is a result', ['process'], async () => {
    const input = testBytes(1_000_000);
    const { stdout, stderr, ...exit } = await runCommand(['sh', '-c', 'cat; printf err >&2; exit 7'], { input });
    equalBytes(stdout, input, 'stdout');
    equal([decode(stderr), exit], ['err', { code: 7, signal: null }], 'stderr and the exit');
    equal((await runCommand(['true'], { input })).code, 0, 'the exit code of a program that ignores its input');
  }),

  check('runCommand: too much output is ENOSPC', ['process'], async () => {
    await fails(() => runCommand(['yes'], { maxOutput: 100_000 }), 'ENOSPC', 'a program that never stops writing');
  }),
];
