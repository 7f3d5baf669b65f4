import type { ChildProcess } from 'node:child_process';
import { accessSync, constants, realpathSync } from 'node:fs';
import {
  AnyEventError,
  type Loop,
  log,
  type ProcessHooks,
  type Spawned,
  toAnyEventError,
} from '@anyevent/core/backend';
import { HONOURS } from '../honours.js';
import { PipeStream } from '../streams/pipe-stream.js';
import { ProcessGroup, sendSignal } from './process-group.js';
import { checkSignal } from './signal.js';

const IS_DENO = process.versions.deno !== undefined;

const ERROR_TEXTS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'not a directory',
  EACCES: 'permission denied',
  E2BIG: 'the arguments and environment are too long',
  EMFILE: 'too many open files',
};

export function processHooks(loop: Loop): ProcessHooks {
  const spawn: ProcessHooks['spawn'] = (request, exited, reply, groupEnded) => {
    const { argv, cwd, env, group = false, stdin = 'pipe', stdout = 'pipe', stderr } = request;
    const [program = '', ...args] = argv;
    const failed = (error: unknown): void => reply.reject(spawnError(error, program, cwd));
    try {
      const child = process
        .getBuiltinModule('node:child_process')
        .spawn(program, args, { cwd: resolveCwd(cwd), env, detached: group, stdio: [stdin, stdout, stderr] });
      if (child.pid === undefined) return void child.on('error', failed);
      const members = group ? new ProcessGroup(child.pid, groupEnded) : undefined;
      child.on('error', (error) => log.warn(`process ${child.pid} could not be signalled: ${error.message}`));
      child.on('exit', (code, signal) => {
        exited({ code, signal });
        members?.leaderHasExited();
      });
      child.unref();
      reply.resolve(spawned(loop, child, child.pid, members));
    } catch (error) {
      failed(error);
    }
    return undefined;
  };
  spawn.honours = HONOURS.spawn;
  return { spawn };
}

/** Deno normalises the path as text, but only the system knows where 'link/..' leads. */
function resolveCwd(cwd: string | undefined): string | undefined {
  return IS_DENO && cwd !== undefined ? realpathSync.native(cwd) : cwd;
}

/** The streams listen from the start, because Node discards the output of an exited child that has no listener. */
function spawned(loop: Loop, child: ChildProcess, pid: number, group: ProcessGroup | undefined): Spawned {
  return {
    pid,
    stdio: new PipeStream(loop, "the child's stdio", child.stdout ?? undefined, child.stdin ?? undefined),
    stderr: child.stderr ? new PipeStream(loop, "the child's stderr", child.stderr, undefined) : undefined,
    kill(signal): void {
      checkSignal('signal', signal);
      if (group) group.kill(signal);
      // Deno would report the first signal that `child.kill` sent as the cause of the exit.
      else if (IS_DENO) sendSignal(pid, signal);
      else child.kill(signal);
    },
  };
}

/** Node's error names the program even when the working directory is the cause. */
function spawnError(cause: unknown, program: string, cwd: string | undefined): AnyEventError {
  const badCwd = cwd === undefined ? undefined : tryEntering(cwd);
  const { code, message } = toAnyEventError(badCwd ?? cause);
  const subject = badCwd ? `its cwd ${JSON.stringify(cwd)} cannot be entered: ` : '';
  const text = `cannot start ${JSON.stringify(program)}: ${subject}${ERROR_TEXTS[code] ?? message}`;
  return new AnyEventError(code, text, { cause });
}

/** Returns the error that entering `directory` would cause, if any. */
function tryEntering(directory: string): unknown {
  try {
    accessSync(`${directory}/.`, constants.X_OK);
    return undefined;
  } catch (error) {
    return error;
  }
}
