import type { MessagePort, Worker } from 'node:worker_threads';
import { realTimers } from '../host/timers.js';

/** How often, in ms, a blocked thread makes sure that a worker lives. */
export const CHECK_INTERVAL = 250;
/** The same for one that has been told to end. */
const ENDING_INTERVAL = 2;

/**
 * Bun and Deno leave a dead thread's ports open, but drop its waits. So a thread there leaves this many waits on
 * `started`, and each check of one that was told to end uses one up. With none left, it counts as gone.
 */
export const SIGNS_OF_LIFE = process.versions.bun || process.versions.deno ? 1000 : 0;

/**
 * If the host fails to create the thread, a blocked thread is never told. So the thread is given up if it has not
 * run its first line after this many checks. Counting checks, and not time, allows for a slow or suspended process.
 */
const MAX_CHECKS_BEFORE_START = 60;

/** What a watched worker is started with. */
export interface Lifeline {
  /** The thread holds this port for as long as it lives, and posts nothing but the reason for its end. */
  lifeline: MessagePort;
  /** The thread sets it to 1 as its first act. */
  started: Int32Array;
}

type OnEnd = (reason: string, cause?: Error) => void;

/** A worker, and the ways to learn of its end. The Worker's own events do not reach a blocked thread. */
export class WatchedWorker {
  private readonly host = process.getBuiltinModule('node:worker_threads');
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
    const { port1, port2 } = new this.host.MessageChannel();
    this.lifeline = port1;
    this.onEnd = onEnd;
    this.worker = launch({ lifeline: port2, started: this.started });
    this.worker.on('error', (error: Error) => this.end(this.lastWords() ?? error.message, error));
    this.worker.on('exit', (code) => this.exited(code));
    this.worker.unref();
  }

  /** How often, in ms, a blocked thread should call `check`. */
  get checkInterval(): number {
    return this.ending ? ENDING_INTERVAL : CHECK_INTERVAL;
  }

  /** Calls `onEnd` if the thread is gone. A thread that is merely slow or busy passes. */
  check(): void {
    if (this.ended || this.clock.now() < this.nextCheck) return;
    this.nextCheck = this.clock.now() + this.checkInterval;
    const reason = this.lastWords();
    const started = Atomics.load(this.started, 0) === 1;
    if (reason !== undefined) {
      this.end(reason);
    } else if (this.lifelineIsCut() || (this.ending && SIGNS_OF_LIFE > 0 && !this.showsLife())) {
      this.end(
        started ? 'it was terminated, or ran out of memory' : 'it ended as it started; a preload may have failed',
      );
    } else if (!started && ++this.checks > MAX_CHECKS_BEFORE_START) {
      this.end('it never started; the process may be out of descriptors or memory');
    }
  }

  /** `onEnd` follows when the thread is gone. */
  terminate(): void {
    if (this.ended) return;
    this.ending = true;
    this.nextCheck = 0;
    void this.worker.terminate();
  }

  private lastWords(): string | undefined {
    return this.ended ? undefined : this.host.receiveMessageOnPort(this.lifeline)?.message;
  }

  /**
   * However a thread ends, the host closes its ports, and our end closes when `lastWords` next reads it. A blocked
   * thread gets no 'close' event, so this tries to transfer the port, which fails only for a closed one.
   */
  private lifelineIsCut(): boolean {
    try {
      this.lifeline = structuredClone(this.lifeline, { transfer: [this.lifeline] });
      return false;
    } catch {
      return true;
    }
  }

  private showsLife(): boolean {
    return Atomics.notify(this.started, 0, 1) > 0;
  }

  /** Deno reports the exit as soon as it is asked for, while the thread still runs. */
  private exited(code: number): void {
    if (this.showsLife()) realTimers.after(ENDING_INTERVAL, () => this.exited(code));
    else this.end(this.lastWords() ?? `it exited with code ${code}`);
  }

  private end(reason: string, cause?: Error): void {
    if (this.ended) return;
    this.ended = true;
    this.lifeline.close();
    void this.worker.terminate();
    this.onEnd(reason, cause);
  }
}
