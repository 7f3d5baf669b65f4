import type { Cancellable } from '../base/abort.js';
import { CANCELLABLE, checkFunction, checkNonNegative, checkNumber, checkOptions } from '../base/arguments.js';
import type { Loop } from '../loop/loop.js';
import { BaseWatcher, FREE_FLAG, type Watcher } from '../loop/watcher.js';
import type { TimerTask } from '../loop/work.js';
import { currentBackend } from '../selection/current.js';

/** A watcher of the backend's clock. */
export interface Timer extends Watcher {
  /**
   * Restarts the wait from now, even after the timer has fired or been stopped. A new `after` also applies to later
   * restarts.
   */
  restart(after?: number): void;
}

const DUE = FREE_FLAG;

export class TimerWatcher extends BaseWatcher implements Timer, TimerTask {
  protected readonly callback: (timer: Timer) => void;
  protected after: number;

  constructor(loop: Loop, after: number, callback: (timer: Timer) => void) {
    super(loop);
    this.callback = callback;
    this.after = after;
  }

  restart(after?: number): void {
    if (after !== undefined) {
      checkNumber('after', after);
      this.after = after;
    }
    if (this.active) this.reschedule(this.deadlineFromNow());
    else this.start();
  }

  markDue(): void {
    this.state |= DUE;
  }

  run(): void {
    if (!this.due) return;
    this.stop();
    this.call(this.callback, this);
  }

  /** Whether the timer is to run in this turn, and has not been stopped or restarted since. */
  protected get due(): boolean {
    return (this.state & DUE) !== 0;
  }

  protected override attach(): void {
    const deadline = this.deadlineFromNow();
    this.loop.timers.add(this, deadline);
    this.loop.expect(deadline);
  }

  protected override detach(): void {
    if (this.state & DUE) this.state &= ~DUE;
    else this.loop.timers.remove(this);
  }

  protected reschedule(deadline: number): void {
    if (this.state & DUE) {
      this.state &= ~DUE;
      this.loop.timers.add(this, deadline);
    } else {
      this.loop.timers.move(this, deadline);
    }
    this.loop.expect(deadline);
  }

  protected deadlineFromNow(): number {
    return this.loop.driver.now() + Math.max(this.after, 0);
  }

  protected describe(): [string, string] {
    return ['timer', `after ${this.after} ms`];
  }
}

class IntervalWatcher extends TimerWatcher {
  private readonly interval: number;
  private deadline = 0;

  constructor(loop: Loop, after: number, callback: (timer: Timer) => void, interval: number) {
    super(loop, after, callback);
    this.interval = interval;
  }

  override run(): void {
    if (!this.due) return;
    this.call(this.callback, this);
    if (!this.due) return;
    // Missed ticks are skipped, and later ones stay on the original schedule.
    const missed = Math.floor((this.loop.driver.now() - this.deadline) / this.interval);
    this.deadline += (missed + 1) * this.interval;
    this.reschedule(this.deadline);
  }

  protected override deadlineFromNow(): number {
    this.deadline = super.deadlineFromNow();
    return this.deadline;
  }

  protected override describe(): [string, string] {
    return ['timer', `after ${this.after} ms, then every ${this.interval} ms`];
  }
}

const OPTIONS = { ...CANCELLABLE, interval: checkNonNegative };

/** Calls back after `after` ms, and never earlier. With an `interval` above 0, it then repeats at that interval. */
export function timer(
  after: number,
  callback: (timer: Timer) => void,
  options?: Cancellable & {
    /** The time in ms between later calls. By default, and with 0, the timer calls back only once. */
    interval?: number | undefined;
  },
): Timer {
  checkNumber('after', after);
  checkFunction('callback', callback);
  if (options === undefined) return new TimerWatcher(currentBackend().loop, after, callback).start();
  checkOptions('options', options, OPTIONS);
  const { loop } = currentBackend();
  const watcher = options.interval
    ? new IntervalWatcher(loop, after, callback, options.interval)
    : new TimerWatcher(loop, after, callback);
  return watcher.stopOn(options.signal).start();
}
