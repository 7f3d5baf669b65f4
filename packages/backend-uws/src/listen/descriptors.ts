// Out of descriptors, uWS retries its accept in a busy loop, and reports nothing. So this polls for that state.
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { realTimers } from '@anyevent/backend-node/internal';

/** The ms between checks: normally, and while descriptors have run out. uWS spins for that long at most. */
const CALM = 50;
const EXHAUSTED = 1;

const listeners = new Set<() => void>();
let running = false;

/** Calls `listener` whenever the process is found to be out of descriptors. Returns the way to stop. */
export function onExhaustion(listener: () => void): () => void {
  listeners.add(listener);
  if (!running) lookAfterNextEvent(CALM);
  return () => listeners.delete(listener);
}

/** It waits until something else wakes the loop, so a quiet process stays asleep. */
function lookAfterNextEvent(delay: number): void {
  running = listeners.size > 0;
  if (running) realTimers.whenAwake(() => realTimers.after(delay, look));
}

function look(): void {
  const exhausted = isExhausted();
  if (exhausted) for (const listener of listeners) listener();
  lookAfterNextEvent(exhausted ? EXHAUSTED : CALM);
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
