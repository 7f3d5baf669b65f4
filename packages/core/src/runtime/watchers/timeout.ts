import { type PollWaiter, STALL } from '../loop/poll-wait.js';
import { TimerWatcher } from './timer.js';

/** How long, in ms, an expiry waits for a poll. The poll never finishes if a backend's other thread is stuck. */
const POLL_LIMIT = 2000;

/**
 * A timer for a peer's silence. Before it fires, it rules out that this process caused the delay.
 *
 * - When it is due, it waits until the runtime has polled for I/O and the watchers have received the events.
 * - If a stall made it late, it first waits as long again, up to its own length. Work of several steps, such as a
 *   lookup and then a connect, could not continue during the stall.
 *
 * `stop` and `restart` cancel an expiry that is waiting. With a driver that has no `afterPoll`, it is a plain timer.
 */
export class TimeoutWatcher extends TimerWatcher implements PollWaiter {
  /**
   * When the latest wait ran out, or will. In the callback, the peer is known to be silent up to this time, and not up
   * to `now()`. A callback that tracks later deadlines must `restart` the timer for them.
   */
  deadline = 0;
  private stage: 'counting' | 'extended' | 'polling' = 'counting';
  private pollLimit = 0;

  override run(): void {
    if (!this.due) return;
    const { driver, pollWait } = this.loop;
    if (!driver.afterPoll) {
      super.run();
      return;
    }
    const now = driver.now();
    if (this.stage === 'polling' && now - this.pollLimit <= STALL) {
      super.run();
    } else if (this.stage === 'counting' && now - this.deadline > STALL) {
      this.stage = 'extended';
      this.reschedule(now + Math.min(now - this.deadline, Math.max(this.after, 0)));
    } else {
      if (this.stage !== 'polling') pollWait.add(this);
      this.stage = 'polling';
      this.pollLimit = now + POLL_LIMIT;
      this.reschedule(this.pollLimit);
    }
  }

  polled(): void {
    this.stop();
    this.call(this.callback, this);
  }

  protected override detach(): void {
    super.detach();
    this.cancelExpiry();
  }

  /** Every start and restart calls this. */
  protected override deadlineFromNow(): number {
    this.cancelExpiry();
    this.deadline = super.deadlineFromNow();
    return this.deadline;
  }

  private cancelExpiry(): void {
    if (this.stage === 'polling') this.loop.pollWait.delete(this);
    this.stage = 'counting';
  }
}
