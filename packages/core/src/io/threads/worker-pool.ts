import type { Loop, ThreadRunner } from '../../runtime/index.js';
import { cancelAll, FutureImpl, Hold, LinkedList, messageOf } from '../../runtime/index.js';
import { type CallEvents, ThreadCall } from './call.js';

/** The threads of a pool on one loop, and the queue of calls that wait for them. */
export class WorkerPool implements CallEvents {
  private readonly loop: Loop;
  private readonly size: number;
  private readonly open: () => ThreadRunner;
  private readonly runners: ThreadRunner[] = [];
  /** The idle runners, used as a stack so that a light load stays on one warm thread. */
  private readonly idle: ThreadRunner[] = [];
  /** Runners whose call was cancelled. Each counts towards `size` until its thread exits, which native code can delay. */
  private readonly stopped: ThreadRunner[] = [];
  /** The callback for each runner whose thread is exiting. */
  private readonly onGone = new Map<ThreadRunner, () => void>();
  /** The running and the waiting calls. */
  private readonly calls = new Set<ThreadCall>();
  /** The calls that wait for a thread. */
  private readonly queue = new LinkedList<ThreadCall>();
  private dispatching = false;
  private closing = false;
  private closed: FutureImpl<void> | undefined;
  private onDrained: (() => void) | undefined;

  constructor(loop: Loop, size: number, open: () => ThreadRunner) {
    this.loop = loop;
    this.size = size;
    this.open = open;
  }

  call(name: string, args: readonly unknown[]): FutureImpl<unknown> {
    const runner = this.queue.first ? undefined : this.takeRunner();
    const call = new ThreadCall(this.loop, name, this).start();
    this.calls.add(call);
    try {
      if (runner) {
        call.runner = runner;
        runner.call(name, args, call);
      } else {
        call.args = structuredClone(args);
        this.queue.push(call);
      }
    } catch (cause) {
      call.stop();
      this.callFinished(call);
      throw uncloneable(name, cause);
    }
    if (!runner) this.dispatch();
    return call.future;
  }

  /** Ends the threads once the calls have ended. */
  finish(): void {
    this.closing = true;
    this.dispatch();
  }

  /** Resolves when the calls have ended and the threads have exited. */
  close(): FutureImpl<void> {
    if (this.closed) return this.closed;
    const closed = new FutureImpl<void>({ describeWork: () => 'the closing of a thread pool' });
    const hold = new Hold(this.loop, 'thread', 'closing a thread pool').start();
    this.closed = closed;
    this.onDrained = (): void => {
      let left = this.runners.length + 1;
      const gone = (): void => {
        if (--left > 0 || !hold.active) return;
        closed.resolve(undefined, this.loop);
        hold.stop();
      };
      for (const runner of this.runners) this.whenGone(runner, gone);
      gone();
    };
    this.finish();
    return closed;
  }

  cancel(reason: unknown): void {
    const futures = Array.from(this.calls, (call) => call.future);
    cancelAll(futures, reason);
    this.finish();
  }

  callFinished(call: ThreadCall): void {
    if (call.runner) this.idle.push(call.runner);
    this.release(call);
    this.dispatch();
  }

  callCancelled(call: ThreadCall): void {
    const { runner } = call;
    this.release(call);
    runner?.stop();
    if (runner) this.stopped.push(runner);
    // Dispatch is deferred: calls are often cancelled together, and each would start a thread only to end it.
    if (runner || this.calls.size === 0) this.loop.post({ run: () => this.dispatch() });
  }

  loadFailed(error: unknown): void {
    const waiting = [...this.calls].filter((call) => !call.runner);
    for (const call of waiting) this.queue.remove(call);
    for (const call of waiting) call.reject(error);
  }

  private takeRunner(): ThreadRunner | undefined {
    if (this.idle.length > 0 || this.runners.length === this.size) return this.idle.pop();
    const runner = this.open();
    this.runners.push(runner);
    return runner;
  }

  private release(call: ThreadCall): void {
    this.calls.delete(call);
    this.queue.remove(call);
    call.runner = call.args = undefined;
  }

  /** Starts waiting calls. A runner that answers synchronously re-enters this method, which must not recurse. */
  private dispatch(): void {
    if (this.dispatching) return;
    this.dispatching = true;
    for (let call = this.queue.first; call; call = this.queue.first) {
      if (this.idle.length > 0 || this.runners.length < this.size) this.startWaiting(call);
      else if (this.stopped.length > 0) this.reuseWhenGone(this.stopped.pop() as ThreadRunner);
      else break;
    }
    this.dispatching = false;
    if (!this.closing || this.calls.size > 0) return;
    for (const runner of this.runners) runner.stop();
    const { onDrained } = this;
    this.onDrained = undefined;
    onDrained?.();
  }

  private reuseWhenGone(runner: ThreadRunner): void {
    this.whenGone(runner, () => {
      this.idle.push(runner);
      this.dispatch();
    });
  }

  /** A runner accepts one `whenGone` callback at a time, so a later `done` replaces a pending one. */
  private whenGone(runner: ThreadRunner, done: () => void): void {
    const asked = this.onGone.has(runner);
    this.onGone.set(runner, done);
    if (asked) return;
    runner.whenGone(() => {
      const latest = this.onGone.get(runner);
      this.onGone.delete(runner);
      latest?.();
    });
  }

  private startWaiting(call: ThreadCall): void {
    this.queue.remove(call);
    const { name, args = [] } = call;
    call.args = undefined;
    try {
      call.runner = this.takeRunner();
      call.runner?.call(name, args, call);
    } catch (cause) {
      call.reject(uncloneable(name, cause));
    }
  }
}

function uncloneable(name: string, cause: unknown): TypeError {
  return new TypeError(`the arguments of ${name}() cannot be cloned for a thread: ${messageOf(cause)}`, { cause });
}
