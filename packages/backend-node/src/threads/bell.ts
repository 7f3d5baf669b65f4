// A blocked thread can wait on one cell only, so every thread that may have news for it rings the same one.

/** 1 from a ring until the next wait ends. */
export const bell = new Int32Array(new SharedArrayBuffer(4));

/** Call it after sending the news. */
export function ringBell(cell: Int32Array = bell): void {
  if (Atomics.exchange(cell, 0, 1) === 0) Atomics.notify(cell, 0);
}

/** Blocks until the bell has rung, or for `timeout` ms at most. Look for news everywhere afterwards. */
export function waitForBell(timeout: number, cell: Int32Array = bell): void {
  Atomics.wait(cell, 0, 0, timeout);
  Atomics.exchange(cell, 0, 0);
}
