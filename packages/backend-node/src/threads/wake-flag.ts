// A blocked thread can wait on only one shared cell, so every thread that sends it messages sets the same flag.

/** The flag that wakes this thread. It is 1 from `setWakeFlag` until the next wait ends. */
export const wakeFlag = new Int32Array(new SharedArrayBuffer(4));

/** Wakes the thread that waits on `cell`. Call this after sending the message. */
export function setWakeFlag(cell: Int32Array = wakeFlag): void {
  if (Atomics.exchange(cell, 0, 1) === 0) Atomics.notify(cell, 0);
}

/** Blocks until the flag is set, for at most `timeout` ms. Afterwards, check every source of messages. */
export function waitForWakeFlag(timeout: number, cell: Int32Array = wakeFlag): void {
  Atomics.wait(cell, 0, 0, timeout);
  Atomics.exchange(cell, 0, 0);
}
