import type { Loop } from '../../runtime/index.js';
import { TimeoutWatcher } from '../../runtime/index.js';

/** Pings a peer that has been silent for one period, and gives up on it after another. It keeps no process alive. */
export class Heartbeat {
  private readonly timer: TimeoutWatcher;
  private hasPinged = false;

  constructor(loop: Loop, period: number, ping: () => void, giveUp: () => void) {
    const expired = (): void => {
      if (this.hasPinged) {
        giveUp();
        return;
      }
      this.hasPinged = true;
      this.timer.restart();
      ping();
    };
    this.timer = new TimeoutWatcher(loop, period, expired).unref().start();
  }

  heard(): void {
    if (this.timer.active) this.wake();
  }

  rest(): void {
    this.timer.stop();
  }

  wake(): void {
    this.hasPinged = false;
    this.timer.restart();
  }
}
