import { condvar, currentBackend, type Handle, race, sleep, type Wait } from '@anyevent/core';
import type { Stream } from '@anyevent/core/backend';
import { isSimulated } from '../simulation.js';

/**
 * Node can run two turns before it next polls its sockets, so only the third is sure to see a close. TLS takes one more
 * turn to pass on a close_notify.
 */
const TURNS = 4;

/** Returns whether a connection can take a request. Unsolicited bytes must never be mistaken for a response. */
export function isClean(handle: Handle): boolean {
  return !handle.destroyed && handle.readBuffer.length === 0 && !handle.readBuffer.ended && handle.writeBuffered === 0;
}

/**
 * Lets the runtime poll its sockets, and returns whether the connection is still open and quiet. The server's close is
 * not noticed while the loop is not running: during synchronous work, or between the calls of a blocking script.
 */
export function* isStillOpen(handle: Handle): Generator<Wait, boolean, unknown> {
  // A Handle with no consumer would not read.
  handle.onRead = () => {};
  // A simulated socket needs no polling, because it already holds everything that has arrived.
  for (let turns = isSimulated() ? 0 : TURNS; turns > 0 && isQuiet(handle); turns--) yield* sleep(0);
  if (isQuiet(handle) && currentBackend().capabilities.has('blocking')) yield* threadHasPolled(handle);
  handle.onRead = undefined;
  return isQuiet(handle);
}

/**
 * Waits until a blocking backend's I/O thread, which may lag behind, has polled its sockets. A Handle's timeout expires
 * only after that poll, so the shortest possible timeout is used to wait for it.
 */
function* threadHasPolled(handle: Handle): Generator<Wait, void, unknown> {
  const polled = condvar();
  handle.onRead = () => polled.send();
  handle.onTimeout = () => polled.send();
  handle.timeout = Number.MIN_VALUE;
  yield* race([polled, handle.closed]);
  handle.timeout = 0;
  handle.onTimeout = undefined;
}

/** Also checks the raw stream. Timers run before streams are read, so after a `sleep` it may hold undecrypted records. */
function isQuiet(handle: Handle): boolean {
  return isClean(handle) && !(handle.stream as Stream | undefined)?.isReady('r');
}
