// uWS does not report a failed accept, and tries again at every turn of the loop. So descriptors are looked at here.
import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { realTimers } from '@anyevent/backend-node/internal';

/** How long uWS may spin, in ms: when descriptors first run out, and from then on. */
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
