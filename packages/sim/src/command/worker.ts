import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, createReadStream, openSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Invocation } from './arguments.js';

/** The milliseconds that a worker's processes get to clean up between SIGTERM and SIGKILL. */
const GRACE = 2000;
const POLL_INTERVAL = 20;
const isWindows = process.platform === 'win32';

/** One copy of the command. It leads a process group, so that it can be stopped together with its descendants. */
export class Worker {
  readonly shard: string | undefined;
  /** Resolves with a description of the failure, or with undefined if the command passed. Rejects if it cannot start. */
  readonly finished: Promise<string | undefined>;
  private readonly child: ChildProcess;
  private readonly outputFile: string;
  private stopping: Promise<void> | undefined;

  /** The output goes to a file, which takes no memory and keeps the two streams in order. */
  constructor([file, ...args]: Invocation['command'], env: NodeJS.ProcessEnv, outputFile: string) {
    this.shard = env.ANYEVENT_SHARD;
    this.outputFile = outputFile;
    const output = openSync(outputFile, 'a');
    try {
      this.child = spawn(file, args, { env, stdio: ['ignore', output, output], detached: !isWindows });
    } finally {
      closeSync(output);
    }
    this.finished = once(this.child, 'exit').then(([code, signal]) => {
      // The group is stopped now, because the system may reuse its id once it is empty.
      void this.stop();
      if (code === 0) return undefined;
      return signal ? `was killed by ${signal}` : `exited with code ${code}`;
    });
  }

  printOutput(): Promise<void> {
    return pipeline(createReadStream(this.outputFile), process.stdout, { end: false });
  }

  stop(): Promise<void> {
    this.stopping ??= this.terminate();
    return this.stopping;
  }

  private async terminate(): Promise<void> {
    const { pid, exitCode } = this.child;
    if (pid === undefined) return;
    if (isWindows) {
      if (exitCode === null) spawnSync('taskkill', ['/pid', `${pid}`, '/t', '/f']);
      return;
    }
    signalGroup(pid, 'SIGTERM');
    for (let waited = 0; signalGroup(pid, waited < GRACE ? 0 : 'SIGKILL') && waited < GRACE; waited += POLL_INTERVAL) {
      await sleep(POLL_INTERVAL);
    }
  }
}

/** Returns whether the group still has a process. */
function signalGroup(leader: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(-leader, signal);
  } catch {
    return false;
  }
}
