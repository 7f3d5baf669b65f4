// When the process has no free descriptor, uWS retries `accept` in a busy loop and reports nothing. This file polls for that.
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { realTimers } from '@anyevent/backend-node/internal';

/** The time between checks, in ms. uWS spins for that long at most. */
const NORMAL_INTERVAL = 50;
const EXHAUSTED_INTERVAL = 1;

const listeners = new Set<() => void>();
let running = false;

/** Calls `listener` whenever the process is found to be out of descriptors. Returns a function that removes it. */
export function onExhaustion(listener: () => void): () => void {
  listeners.add(listener);
  if (!running) scheduleCheck(NORMAL_INTERVAL);
  return () => listeners.delete(listener);
}

/** The delay starts only when something else wakes the loop, so that an idle process stays asleep. */
function scheduleCheck(delay: number): void {
  running = listeners.size > 0;
  if (running) realTimers.whenAwake(() => realTimers.after(delay, check));
}

function check(): void {
  const exhausted = isExhausted();
  if (exhausted) for (const listener of listeners) listener();
  scheduleCheck(exhausted ? EXHAUSTED_INTERVAL : NORMAL_INTERVAL);
}

function isExhausted(): boolean {
  try {
    closeSync(openSync(devNull, 'r'));
    return false;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return code === 'EMFILE' || code === 'ENFILE';
  }
}
