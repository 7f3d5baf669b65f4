// What a Loop needs to know of the work that it runs.
import type { Scheduled } from './timer-queue.js';

/** One entry of `activeWatchers()`. */
export interface WatcherInfo {
  /** The kind of watcher or operation, such as 'timer'. */
  kind: string;
  /** What the watcher waits for, in words. */
  description: string;
  /** Whether the watcher keeps the process alive. */
  ref: boolean;
  /** Where the watcher was made. Only strict mode records this. */
  stack?: string | undefined;
}

/** Work for one phase of a turn. `run` never throws. */
export interface Task {
  run(): void;
  /** Present if the task belongs to a scope, and is to be dropped with it. */
  dropIfAfter?(serial: number): void;
}

/** A watcher as its loop sees it. BaseWatcher implements and explains these members. */
export interface LoopWatcher {
  readonly active: boolean;
  readonly external: boolean;
  readonly info: WatcherInfo;
  readonly serial: number;
  slot: number;
  abandon(): void;
}

export interface TimerTask extends LoopWatcher, Scheduled, Task {
  /** The timer has left the queue, and runs in this turn unless it is stopped or restarted first. */
  markDue(): void;
}
