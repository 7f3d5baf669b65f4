import { type Loop, TimeoutWatcher } from '../../runtime/index.js';

/** Pings a peer that has been silent for one period, and times out after another. The timer is unreferenced. */
export class Heartbeat {
  private readonly timer: TimeoutWatcher;
  private hasPinged = false;

  constructor(loop: Loop, period: number, ping: () => void, onTimeout: () => void) {
    const expired = (): void => {
      if (this.hasPinged) {
        onTimeout();
        return;
      }
      this.hasPinged = true;
      this.timer.restart();
      ping();
    };
    this.timer = new TimeoutWatcher(loop, period, expired).unref().start();
  }

  heard(): void {
    if (this.timer.active) this.restart();
  }

  stop(): void {
    this.timer.stop();
  }

  restart(): void {
    this.hasPinged = false;
    this.timer.restart();
  }
}
