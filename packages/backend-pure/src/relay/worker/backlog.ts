import { log } from '@anyevent/core/backend';

/** This thread accepts and reads even while the main thread is busy, so the kernel's queues set no limit. */
const MAX_WAITING = 8192;

/** Counts the connections or requests of one listener that wait for the main thread. */
export class Backlog {
  private allowance = MAX_WAITING;
  private warned = false;

  /** Returns whether there is room for one more. The first refusal is logged, as `action`. */
  admit(action: string): boolean {
    if (this.allowance > 0) {
      this.allowance--;
      return true;
    }
    if (!this.warned) log.warn(`${action}: ${MAX_WAITING} already wait for the busy main thread`);
    this.warned = true;
    return false;
  }

  readonly credit = (count: number): void => {
    this.allowance += count;
  };
}
