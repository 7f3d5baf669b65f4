import type { MessagePort, Worker } from 'node:worker_threads';
import { realTimers } from '../host/timers.js';

/** How often, in ms, a blocked thread checks that a worker is alive. */
export const CHECK_INTERVAL = 250;
/** The check interval for a worker that is being terminated. */
const ENDING_INTERVAL = 2;

/**
 * Bun and Deno leave a dead thread's ports open, but drop its waiters. So a thread there registers this many waiters on
 * `started`, and each check during termination wakes one. A thread with no waiters left counts as exited.
 */
export const LIVENESS_WAITERS = process.versions.bun || process.versions.deno ? 1000 : 0;

/**
 * If the runtime fails to create a thread, a blocked parent is never told. So a thread counts as failed if it has not
 * run its first line after this many checks. Counting checks instead of time allows for a slow or suspended process.
 */
const MAX_CHECKS_BEFORE_START = 60;

/** The data that a watched worker starts with. */
export interface Lifeline {
  /** The thread holds this port while it is alive, and posts only the reason for its exit. */
  lifeline: MessagePort;
  /** The thread sets this cell to 1 as soon as it starts. */
  started: Int32Array;
}

type OnEnd = (reason: string, cause?: Error) => void;

/** A Worker whose exit can also be detected by polling, because its events do not reach a blocked thread. */
export class WatchedWorker {
  private readonly workerThreads = process.getBuiltinModule('node:worker_threads');
  private readonly clock = process.getBuiltinModule('node:perf_hooks').performance;
  private readonly worker: Worker;
  private readonly started = new Int32Array(new SharedArrayBuffer(4));
  private readonly onEnd: OnEnd;
  private lifeline: MessagePort;
  private nextCheck = this.clock.now() + CHECK_INTERVAL;
  private checks = 0;
  private ending = false;
  private ended = false;

  constructor(launch: (line: Lifeline) => Worker, onEnd: OnEnd) {
    const { port1, port2 } = new this.workerThreads.MessageChannel();
    this.lifeline = port1;
    this.onEnd = onEnd;
    this.worker = launch({ lifeline: port2, started: this.started });
    this.worker.on('error', (error: Error) => this.end(this.readExitReason() ?? error.message, error));
    this.worker.on('exit', (code) => this.exited(code));
    this.worker.unref();
  }

  /** How often, in ms, a blocked thread should call `check`. */
  get checkInterval(): number {
    return this.ending ? ENDING_INTERVAL : CHECK_INTERVAL;
  }

  /** Calls `onEnd` if the thread has exited. A slow or busy thread passes the check. */
  check(): void {
    if (this.ended || this.clock.now() < this.nextCheck) return;
    this.nextCheck = this.clock.now() + this.checkInterval;
    const reason = this.readExitReason();
    const started = Atomics.load(this.started, 0) === 1;
    if (reason !== undefined) {
      this.end(reason);
    } else if (this.isLifelineClosed() || (this.ending && LIVENESS_WAITERS > 0 && !this.hasLivenessWaiter())) {
      this.end(
        started ? 'it was terminated, or ran out of memory' : 'it ended as it started; a preload may have failed',
      );
    } else if (!started && ++this.checks > MAX_CHECKS_BEFORE_START) {
      this.end('it never started; the process may be out of descriptors or memory');
    }
  }

  /** Terminates the thread. `onEnd` is called once it has exited. */
  terminate(): void {
    if (this.ended) return;
    this.ending = true;
    this.nextCheck = 0;
    void this.worker.terminate();
  }

  private readExitReason(): string | undefined {
    return this.ended ? undefined : this.workerThreads.receiveMessageOnPort(this.lifeline)?.message;
  }

  /**
   * The runtime closes a thread's ports on any exit, and our end closes when `readExitReason` next reads it. A blocked
   * thread gets no 'close' event, so this method tries to transfer the port, which fails only if it is closed.
   */
  private isLifelineClosed(): boolean {
    try {
      this.lifeline = structuredClone(this.lifeline, { transfer: [this.lifeline] });
      return false;
    } catch {
      return true;
    }
  }

  private hasLivenessWaiter(): boolean {
    return Atomics.notify(this.started, 0, 1) > 0;
  }

  /** Deno emits 'exit' as soon as `terminate` is called, while the thread is still running. */
  private exited(code: number): void {
    if (this.hasLivenessWaiter()) realTimers.after(ENDING_INTERVAL, () => this.exited(code));
    else this.end(this.readExitReason() ?? `it exited with code ${code}`);
  }

  private end(reason: string, cause?: Error): void {
    if (this.ended) return;
    this.ended = true;
    this.lifeline.close();
    void this.worker.terminate();
    this.onEnd(reason, cause);
  }
}
