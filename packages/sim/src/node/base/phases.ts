/** A phase of Node's event loop. 'pending' is for completed writes and shutdowns. */
export type Phase = 'timers' | 'pending' | 'poll' | 'check' | 'close';

const ORDER: readonly Phase[] = ['timers', 'pending', 'poll', 'pending', 'check', 'close'];
const POLL = ORDER.indexOf('poll');
const CHECK = ORDER.indexOf('check');

/** The waiting callbacks, in libuv's order. A callback that a phase adds to itself waits for the next iteration. */
export class Phases {
  /** How many of the callbacks that wait for the check phase are unreferenced immediates. */
  unreferenced = 0;
  private readonly waiting = new Map<Phase, (() => void)[]>();
  /** The remaining callbacks of the current phase, in reverse order. */
  private batch: (() => void)[] = [];
  private position = -1;

  /** Whether the loop would sleep now. Unreferenced immediates do not stop it from sleeping in its next poll phase. */
  get idle(): boolean {
    if (this.batch.length > 0) return false;
    if (this.waiting.size === 0) return true;
    const hasPolled = this.position >= POLL && this.position < CHECK;
    return !hasPolled && this.waiting.size === 1 && this.waiting.get('check')?.length === this.unreferenced;
  }

  add(phase: Phase, callback: () => void): void {
    const queue = this.waiting.get(phase);
    if (queue) queue.push(callback);
    else this.waiting.set(phase, [callback]);
  }

  /**
   * Starts a new iteration after the loop has slept. If unreferenced immediates remain, the old iteration finishes
   * first.
   */
  wake(): void {
    if (this.batch.length > 0) return;
    if (this.unreferenced === 0) this.position = -1;
    else this.position = this.waiting.has('poll') ? POLL - 1 : POLL;
  }

  take(): (() => void) | undefined {
    if (this.idle) return undefined;
    while (this.batch.length === 0) {
      this.position = (this.position + 1) % ORDER.length;
      const phase = ORDER[this.position] as Phase;
      this.batch = this.waiting.get(phase)?.reverse() ?? [];
      this.waiting.delete(phase);
    }
    return this.batch.pop();
  }
}
