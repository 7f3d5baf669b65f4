/** Where in a turn of Node's loop a callback runs. 'pending' is for writes and shutdowns that have ended. */
export type Phase = 'timers' | 'pending' | 'poll' | 'check' | 'close';

const ORDER: readonly Phase[] = ['timers', 'pending', 'poll', 'pending', 'check', 'close'];

/** Callbacks that wait to run, in the order of libuv. What a phase adds to itself waits until it comes round again. */
export class Phases {
  private readonly waiting = new Map<Phase, (() => void)[]>();
  /** What is left of the current phase, last first. */
  private batch: (() => void)[] = [];
  private position = -1;

  get empty(): boolean {
    return this.batch.length === 0 && this.waiting.size === 0;
  }

  add(phase: Phase, callback: () => void): void {
    const queue = this.waiting.get(phase);
    if (queue) queue.push(callback);
    else this.waiting.set(phase, [callback]);
  }

  /** The loop has slept, so a new turn begins. */
  wake(): void {
    if (this.batch.length === 0) this.position = -1;
  }

  take(): (() => void) | undefined {
    while (this.batch.length === 0 && this.waiting.size > 0) {
      this.position = (this.position + 1) % ORDER.length;
      const phase = ORDER[this.position] as Phase;
      this.batch = this.waiting.get(phase)?.reverse() ?? [];
      this.waiting.delete(phase);
    }
    return this.batch.pop();
  }
}
