import type { Driver } from './driver.js';

export interface PollWaiter {
  /** The host has polled, and the watchers have had what it found. It never throws. */
  polled(): void;
}

/** Other connections may never fall quiet, so this many polls have to do. */
const MAX_POLLS = 8;

/** Milliseconds. A delay up to this long is ordinary jitter, and a longer one is a stall. */
export const STALL = 20;

/**
 * Holds overdue timeouts back until the loop has caught up with the outside. What one poll brings can need
 * another to reach its watcher, as TLS records do. So it polls until a poll brings nothing.
 */
export class PollWait {
  /** The loop sets it whenever a stream or an operation has something to hand on. */
  sawEvents = false;
  /** Whether the loop is to call `poll` at the end of this turn. */
  wantsPoll = false;

  private readonly driver: Driver;
  private readonly schedule: (task: { run(): void }) => void;
  /** Those that the current series of polls is for. */
  private current = new Set<PollWaiter>();
  /** Those that came after it began. */
  private next = new Set<PollWaiter>();
  private polls = 0;
  private pending: { blocked: boolean; startedAt: number } | undefined;

  /** `schedule` runs a task in the next turn, after the streams. */
  constructor(driver: Driver, schedule: (task: { run(): void }) => void) {
    this.driver = driver;
    this.schedule = schedule;
  }

  /** Call it during a turn. */
  add(waiter: PollWaiter): void {
    this.next.add(waiter);
    this.wantsPoll = !this.pending;
  }

  delete(waiter: PollWaiter): void {
    this.current.delete(waiter);
    this.next.delete(waiter);
  }

  /** `busy` says that the loop still has events to hand on. */
  poll(blocked: boolean, busy: boolean): void {
    if (this.current.size === 0) {
      [this.current, this.next] = [this.next, this.current];
      this.polls = 0;
    }
    const request = { blocked, startedAt: this.driver.now() };
    this.pending = request;
    this.wantsPoll = false;
    this.sawEvents = busy;
    const run = (): void => {
      if (this.pending === request) this.conclude(request.startedAt);
    };
    const done = (): void => this.schedule({ run });
    if (this.driver.afterPoll) this.driver.afterPoll(done, blocked);
    else done();
  }

  /** A `recv()` begins to block, so a poll that was left to the host's loop would not come. */
  block(): void {
    if (this.pending && !this.pending.blocked) this.poll(true, true);
  }

  private conclude(startedAt: number): void {
    const caughtUp = !this.sawEvents && this.driver.now() - startedAt <= STALL;
    if (caughtUp || ++this.polls >= MAX_POLLS) {
      for (const waiter of this.current) {
        this.current.delete(waiter);
        waiter.polled();
      }
    }
    this.pending = undefined;
    this.wantsPoll = this.current.size + this.next.size > 0;
  }
}
