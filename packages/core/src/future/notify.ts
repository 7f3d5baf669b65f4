import { shared } from '../base/shared.js';

/** Something that waits for a Future. `run` never throws. */
export interface Waiter {
  run(): void;
}

const state = shared('notifying', () => ({ active: false, queue: [] as Waiter[] }));

export function isNotifying(): boolean {
  return state.active;
}

/** Runs waiters in order. Inside another waiter they are queued instead, so a long chain needs no stack. */
export function notify(waiters: Waiter | Set<Waiter>): void {
  const { queue } = state;
  if (waiters instanceof Set) for (const waiter of waiters) queue.push(waiter);
  else if (state.active) queue.push(waiters);
  if (state.active) return;
  state.active = true;
  try {
    if (!(waiters instanceof Set)) waiters.run();
    while (state.queue.length > 0) {
      const batch = state.queue;
      state.queue = [];
      for (const waiter of batch) waiter.run();
    }
  } finally {
    state.active = false;
  }
}
