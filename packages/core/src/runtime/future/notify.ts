import { shared } from '../base/shared.js';
import type { Loop } from '../loop/loop.js';
import { currentBackend } from '../selection/current.js';

/** Something that waits for a Future. `run` never throws. */
export interface Waiter {
  run(): void;
  /**
   * Set if the waiter only wants to know when the Future settles. It then neither blocks a cancellation nor observes a
   * failure.
   */
  readonly passive?: boolean;
  /** The Future that this waiter will settle, if there is one. */
  readonly result?: object;
}

/** Several waiters of one Future. They are a Set, because any number of races may each remove theirs. */
export class Waiters extends Set<Waiter> implements Waiter {
  /** The number of waiters that are not passive. */
  active = 0;

  join(waiter: Waiter): this {
    if (!waiter.passive && !this.has(waiter)) this.active++;
    return this.add(waiter);
  }

  leave(waiter: Waiter): void {
    if (this.delete(waiter) && !waiter.passive) this.active--;
  }

  run(): void {
    for (const waiter of this) waiter.run();
  }
}

const state = shared('notifying', () => ({ active: false, queue: [] as Waiter[] }));
let holding = false;

export function isNotifying(): boolean {
  return state.active;
}

/** Runs `action`, and defers the waiters of every Future that it settles to the next turn. */
export function holdingCallbacks(action: () => void): void {
  if (holding) {
    action();
    return;
  }
  const { active, queue } = state;
  const held: Waiter[] = [];
  holding = state.active = true;
  state.queue = held;
  try {
    action();
  } finally {
    holding = false;
    state.active = active;
    state.queue = queue;
    if (held.length > 0) currentBackend().loop.post({ run: () => notify(new Waiters(held)) });
  }
}

/** Runs waiters in the next turn of `loop`, or with those that are being held. */
export function notifyLater(waiters: Waiter, loop: Loop): void {
  if (holding) notify(waiters);
  else loop.post({ run: () => notify(waiters) });
}

/** Runs waiters in order. Inside another waiter they are queued instead, so a long chain needs no stack. */
export function notify(waiters: Waiter): void {
  if (state.active) {
    enqueue(waiters);
    return;
  }
  state.active = true;
  try {
    waiters.run();
    while (state.queue.length > 0) runQueued();
  } finally {
    state.active = false;
  }
}

function enqueue(waiters: Waiter): void {
  if (waiters instanceof Waiters) for (const waiter of waiters) state.queue.push(waiter);
  else state.queue.push(waiters);
}

function runQueued(): void {
  const batch = state.queue;
  state.queue = [];
  for (const waiter of batch) waiter.run();
}
