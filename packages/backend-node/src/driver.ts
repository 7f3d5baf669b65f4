import { performance } from 'node:perf_hooks';
import type { Driver } from '@anyevent/core/backend';

/** The longest delay that `setTimeout` takes. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Drives a Loop from Node's own: one host timer wakes it, and a second one keeps the process alive. */
export class NodeDriver implements Driver {
  private alarm: NodeJS.Timeout | undefined;
  private anchor: NodeJS.Timeout | undefined;

  now(): number {
    return performance.now();
  }

  time(): number {
    return Date.now();
  }

  nextTurn(turn: () => void): void {
    setImmediate(turn);
  }

  wakeAt(deadline: number, turn: () => void): void {
    clearTimeout(this.alarm);
    this.alarm = setTimeout(turn, Math.min(Math.max(Math.ceil(deadline - this.now()), 1), MAX_DELAY)).unref();
  }

  /** Wherever this is called from, Node polls between two immediates. */
  afterPoll(done: () => void, blocked: boolean): void {
    if (blocked) done();
    else setImmediate(() => setImmediate(done));
  }

  keepAlive(alive: boolean): void {
    this.anchor ??= setInterval(() => {}, MAX_DELAY);
    if (alive) this.anchor.ref();
    else this.anchor.unref();
  }

  uncaught(error: unknown): void {
    process.nextTick(() => {
      throw error;
    });
  }
}
