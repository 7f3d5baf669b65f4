import type { ChildProcess } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import {
  AnyEventError,
  type Loop,
  log,
  type ProcessHooks,
  type Spawned,
  toAnyEventError,
} from '@anyevent/core/backend';
import { PipeStream } from '../streams/pipe-stream.js';
import { checkSignal } from './signal.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'not a directory',
  EACCES: 'permission denied',
  E2BIG: 'the arguments and environment are too long',
  EMFILE: 'too many open files',
};

export function processHooks(loop: Loop): ProcessHooks {
  return {
    spawn({ argv: [program = '', ...args], cwd, env, stderr }, exited, reply): undefined {
      const failed = (error: unknown): void => reply.reject(explain(error, program, cwd));
      try {
        const { spawn } = process.getBuiltinModule('node:child_process');
        const child = spawn(program, args, { cwd, env, stdio: ['pipe', 'pipe', stderr] });
        if (child.pid === undefined) {
          child.on('error', failed);
          return;
        }
        child.on('error', (error) => log.warn(`process ${child.pid} could not be signalled: ${error.message}`));
        child.on('exit', (code, signal) => exited({ code, signal })).unref();
        reply.resolve(spawned(loop, child, child.pid));
      } catch (error) {
        failed(error);
      }
    },
  };
}

/** The streams listen from the start, because Node discards the output of an exited child that has no listener. */
function spawned(loop: Loop, child: ChildProcess, pid: number): Spawned {
  return {
    pid,
    stdio: new PipeStream(loop, "the child's stdio", child.stdout ?? undefined, child.stdin ?? undefined),
    stderr: child.stderr ? new PipeStream(loop, "the child's stderr", child.stderr, undefined) : undefined,
    kill(signal): void {
      checkSignal('signal', signal);
      child.kill(signal);
    },
  };
}

/** Node blames the program even when it is the working directory that is missing. */
function explain(cause: unknown, program: string, cwd: string | undefined): AnyEventError {
  const badCwd = cwd === undefined ? undefined : tryEntering(cwd);
  const { code, message } = toAnyEventError(badCwd ?? cause);
  const subject = badCwd ? `its cwd ${JSON.stringify(cwd)} cannot be entered: ` : '';
  const text = `cannot start ${JSON.stringify(program)}: ${subject}${CAUSES[code] ?? message}`;
  return new AnyEventError(code, text, { cause });
}

/** The error that entering `directory` gives, if any. */
function tryEntering(directory: string): unknown {
  try {
    accessSync(`${directory}/.`, constants.X_OK);
    return undefined;
  } catch (error) {
    return error;
  }
}
