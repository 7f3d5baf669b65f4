import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import type { Commands } from '../peer/main.js';

/** The other end, in a process of its own. It uses none of this project's code. If it fails, so does this process. */
export class Peer {
  private readonly child: ChildProcess;
  private readonly answers = new Map<number, (result: never) => void>();
  private calls = 0;

  constructor() {
    this.child = fork(new URL('../peer/main.js', import.meta.url), { execArgv: [], serialization: 'advanced' });
    this.child.on('message', ({ id, result }: { id: number; result: never }) => {
      this.answers.get(id)?.(result);
      this.answers.delete(id);
    });
    this.child.on('exit', (code, signal) => {
      if (!this.child.killed) throw new Error(`the peer failed, with ${signal ?? `exit code ${code}`}`);
    });
  }

  call<Name extends keyof Commands>(
    name: Name,
    ...args: Parameters<Commands[Name]>
  ): Promise<Awaited<ReturnType<Commands[Name]>>> {
    const id = this.calls++;
    this.child.send({ id, name, args });
    return new Promise((resolve) => this.answers.set(id, resolve));
  }

  async kill(): Promise<void> {
    this.child.kill('SIGKILL');
    await once(this.child, 'close');
  }
}
