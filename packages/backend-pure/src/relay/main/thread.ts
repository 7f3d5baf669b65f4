import { performance } from 'node:perf_hooks';
import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads';
import type { LinkEnds } from '../link/link.js';
import { launch } from './launch.js';

/** How often, in ms, a blocked main thread makes sure that the relay thread lives. */
export const CHECK_INTERVAL = 250;

/**
 * If the host fails to create the thread, a blocked main thread is never told. So the thread is given up if it has not
 * run its first line after this many checks. Counting checks, and not time, allows for a slow or suspended process.
 */
const MAX_CHECKS_BEFORE_START = 60;

/** The relay's worker, and the ways to learn of its end. The Worker's own events do not reach a blocked thread. */
export class Thread {
  private readonly worker: Worker;
  private readonly started = new Int32Array(new SharedArrayBuffer(4));
  private readonly onEnd: (reason: string) => void;
  private lifeline: MessagePort;
  private nextCheck = performance.now() + CHECK_INTERVAL;
  private checks = 0;
  private ended = false;

  constructor(link: LinkEnds, onEnd: (reason: string) => void) {
    const { port1, port2 } = new MessageChannel();
    this.lifeline = port1;
    this.onEnd = onEnd;
    this.worker = launch({ link, lifeline: port2, started: this.started });
    this.worker.on('error', (error: Error) => this.end(this.lastWords() ?? error.message));
    this.worker.on('exit', (code) => this.end(this.lastWords() ?? `it exited with code ${code}`));
    this.worker.unref();
  }

  /** Calls `onEnd` if the thread is gone. A thread that is merely slow or busy passes. */
  check(): void {
    if (this.ended || performance.now() < this.nextCheck) return;
    this.nextCheck = performance.now() + CHECK_INTERVAL;
    const reason = this.lastWords();
    if (reason !== undefined) this.end(reason);
    else if (this.lifelineIsCut()) this.end('it was terminated, or ran out of memory');
    else if (Atomics.load(this.started, 0) === 0 && ++this.checks > MAX_CHECKS_BEFORE_START) {
      this.end('it never started; the process may be out of descriptors or memory');
    }
  }

  private lastWords(): string | undefined {
    return this.ended ? undefined : receiveMessageOnPort(this.lifeline)?.message;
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

  private end(reason: string): void {
    if (this.ended) return;
    this.ended = true;
    this.lifeline.close();
    void this.worker.terminate();
    this.onEnd(reason);
  }
}
