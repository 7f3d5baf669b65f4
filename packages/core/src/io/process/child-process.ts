import type { ByteStream, Cancellable, Exit, Loop, Spawned, SpawnOptions, Stream, Task } from '../../runtime/index.js';
import {
  addBrand,
  BaseWatcher,
  CANCELLABLE,
  checkFunction,
  checkOptions,
  checkSignalName,
  hasBrand,
  sharedSymbol,
  TimerWatcher,
  type Watcher,
  wrongType,
} from '../../runtime/index.js';

/** A program that `spawn` started. */
export interface ChildProcess {
  /** The process id. */
  readonly pid: number;
  /** The stream that reads the child's stdout and writes its stdin. */
  readonly stdio: ByteStream;
  /** The child's stderr, present only with `stderr: 'pipe'`. By default the child inherits stderr. */
  readonly stderr?: ByteStream | undefined;
  /** Sends a signal, by default SIGTERM. Does nothing once the child, or with `group` its whole group, has exited. */
  kill(signal?: `SIG${string}`): void;
}

const BRAND = sharedSymbol('child');

/** A child process. It is created before the program starts, because the backend may report the exit first. */
export class Child implements ChildProcess {
  readonly loop: Loop;
  readonly waiting = new Set<Task>();
  exit: Exit | undefined;
  pid = 0;
  stdio!: Stream;
  stderr: Stream | undefined;
  private spawned: Spawned | undefined;
  private readonly group: boolean;
  private readonly killAfter: number;
  /** Whether there is no process left to signal. */
  private ended = false;
  /** This timer starts at the first SIGTERM, and keeps this process alive until SIGKILL is sent or not needed. */
  private killTimer: Watcher | undefined;

  constructor(loop: Loop, { group = false, killAfter = Infinity }: SpawnOptions) {
    this.loop = loop;
    this.group = group;
    this.killAfter = killAfter;
  }

  started(spawned: Spawned): this {
    this.spawned = spawned;
    this.pid = spawned.pid;
    this.stdio = spawned.stdio;
    this.stderr = spawned.stderr;
    return this;
  }

  exited(exit: Exit): void {
    this.exit = exit;
    for (const watcher of this.waiting) this.loop.post(watcher);
    if (!this.group) this.allEnded();
  }

  allEnded(): void {
    this.ended = true;
    this.killTimer?.stop();
  }

  kill(signal: `SIG${string}` = 'SIGTERM'): void {
    checkSignalName('signal', signal);
    if (this.ended) return;
    this.spawned?.kill(signal);
    if (signal !== 'SIGTERM' || this.killAfter === Infinity) return;
    this.killTimer ??= new TimerWatcher(this.loop, this.killAfter, () => this.kill('SIGKILL')).start();
  }

  /** Terminates a child whose result is no longer wanted. */
  terminate(): void {
    this.kill();
    this.closePipes();
  }

  closePipes(): void {
    this.stdio.close(0);
    this.stderr?.close(0);
  }
}
addBrand(Child, BRAND);

class ChildWatcher extends BaseWatcher implements Task {
  private readonly child: Child;
  private readonly callback: (exit: Exit) => void;

  constructor(process: Child, callback: (exit: Exit) => void) {
    super(process.loop);
    this.child = process;
    this.callback = callback;
  }

  override get external(): boolean {
    return true;
  }

  run(): void {
    if (!this.active) return;
    this.stop();
    this.call(this.callback, { ...(this.child.exit as Exit) });
  }

  protected override attach(): void {
    super.attach();
    if (this.child.exit) this.loop.post(this);
    else this.child.waiting.add(this);
  }

  protected override detach(): void {
    super.detach();
    this.child.waiting.delete(this);
  }

  protected describe(): [string, string] {
    return ['child', `process ${this.child.pid}`];
  }
}

/** Calls `callback` once when the child exits, or soon if it already has. It does not wait for the child's pipes. */
export function child(process: ChildProcess, callback: (exit: Exit) => void, options?: Cancellable): Watcher {
  if (!hasBrand(process, BRAND)) throw wrongType('process', 'a ChildProcess from spawn()', process);
  checkFunction('callback', callback);
  checkOptions('options', options, CANCELLABLE);
  return new ChildWatcher(process as Child, callback).stopOn(options?.signal).start();
}
