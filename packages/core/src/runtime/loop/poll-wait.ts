import type { Driver } from './driver.js';

export interface PollWaiter {
  /** Reports that the poll is done, and the watchers have received its events. This method never throws. */
  polled(): void;
}

/** Other connections may never be quiet, so the wait ends after this many polls. */
const MAX_POLLS = 8;

/** A delay up to this many milliseconds is ordinary jitter, and a longer one is a stall. */
export const STALL = 20;

/**
 * Delays overdue timeouts until the loop has caught up with its I/O. An event may need a second poll to reach its
 * watcher, as a TLS record does, so this class polls until a poll finds nothing.
 */
export class PollWait {
  /** The loop sets this whenever a stream or an operation has an event to deliver. */
  sawEvents = false;
  /** Whether the loop is to call `poll` at the end of this turn. */
  wantsPoll = false;

  private readonly driver: Driver;
  private readonly schedule: (task: { run(): void }) => void;
  /** The waiters that the current series of polls is for. */
  private current = new Set<PollWaiter>();
  /** The waiters that were added after that series began. */
  private next = new Set<PollWaiter>();
  private polls = 0;
  private pending: { blocked: boolean; startedAt: number } | undefined;

  /** `schedule` runs a task in the next turn, after the streams. */
  constructor(driver: Driver, schedule: (task: { run(): void }) => void) {
    this.driver = driver;
    this.schedule = schedule;
  }

  /** Call this during a turn. */
  add(waiter: PollWaiter): void {
    this.next.add(waiter);
    this.wantsPoll = !this.pending;
  }

  delete(waiter: PollWaiter): void {
    this.current.delete(waiter);
    this.next.delete(waiter);
  }

  /** `busy` says that the loop still has events to deliver. */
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

  /**
   * Polls again when `recv()` begins to block, because a poll that was left to the runtime's loop would never finish.
   */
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
